"""Missions as a multicopter really flies them, and the allowances that let a plan count on that."""

from ._allowing import AllowanceModel
from ._least import relaxed_for_flight
from ._mission import Mission
from ._missions import flown_waits, missions_of
from ._multicopter import ACCELERATION
from ._settings import THINNING, FlightOptions, Flying, clearance_error, flying_of
from ._terrain import Files
from ._timer import MissionTimer, without_limits
from ._way_home import crossing_warnings, return_of, return_warnings

__all__ = [
    "ACCELERATION",
    "THINNING",
    "AllowanceModel",
    "Files",
    "FlightOptions",
    "Flying",
    "Mission",
    "MissionTimer",
    "clearance_error",
    "crossing_warnings",
    "flown_waits",
    "flying_of",
    "missions_of",
    "relaxed_for_flight",
    "return_of",
    "return_warnings",
    "without_limits",
]
