"""Files in and out. Everything read is converted to metres and seconds."""

from ._export import export
from ._fleet import read_fleet
from ._network import NetworkPois, read_network
from ._pois import Pois, read_pois
from ._units import parse_quantity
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
