"""Files in and out. Everything read is converted to metres and seconds."""

from ._export import export
from ._fleet import read_fleet
from ._plan_file import check_plan, read_plan
from ._pois import Pois, read_pois
from ._units import parse_quantity

__all__ = ["Pois", "check_plan", "export", "parse_quantity", "read_fleet", "read_plan", "read_pois"]
