"""Missions as a multicopter really flies them, and the allowances that let a plan count on that."""

from ._allowing import Allowing
from ._least import relaxed_for_flight
from ._mission import Mission
from ._missions import flown_waits, missions_of
from ._multicopter import ACCELERATION
from ._settings import THINNING, FlightOptions, Flying, clearance_error, flying_of
from ._timer import MissionTimer, without_limits

__all__ = [
    "ACCELERATION",
    "THINNING",
    "Allowing",
    "FlightOptions",
    "Flying",
    "Mission",
    "MissionTimer",
    "clearance_error",
    "flown_waits",
    "flying_of",
    "missions_of",
    "relaxed_for_flight",
    "without_limits",
]
