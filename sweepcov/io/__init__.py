"""Files in and out. Everything read is converted to metres and seconds."""

from ..model.units import parse_quantity
from ._beats import read_beats as read_beats
from ._conditions import Condition as Condition
from ._either import read_either as read_either
from ._export import DEFAULT_LAPS as DEFAULT_LAPS
from ._export import DEFAULT_PITCH as DEFAULT_PITCH
from ._export import check_apart as check_apart
from ._export import check_request as check_request
from ._export import export
from ._export import warn_of_leftovers as warn_of_leftovers
from ._export import write_request as write_request
from ._export import writer_for as writer_for
from ._fleet import no_recharge as no_recharge
from ._fleet import read_fleet
from ._network import NetworkPois, read_network
from ._options import ROLES as ROLES
from ._options import NetworkOptions as NetworkOptions
from ._options import Reading as Reading
from ._pois import Pois, read_pois
from .plan_file import check_plan, read_plan

__all__ = [
    "NetworkPois",
    "Pois",
    "check_plan",
    "export",
    "parse_quantity",
    "read_fleet",
    "read_network",
    "read_plan",
    "read_pois",
]
