"""The aircraft that missions can be written for."""

from typing import NamedTuple

from ...._spelling import option
from ...._text import quoted
from ....errors import InputError


class DjiModel(NamedTuple):
    """Its numbers in WPML. The two with a mount are given the H20 camera."""

    drone: int
    subtype: int
    payload: int


DJI_MODELS = {
    "M30": DjiModel(67, 0, 52),
    "M30T": DjiModel(67, 1, 53),
    "M3E": DjiModel(77, 0, 66),
    "M3T": DjiModel(77, 1, 67),
    "M3M": DjiModel(77, 2, 68),
    "M3D": DjiModel(91, 0, 80),
    "M3TD": DjiModel(91, 1, 81),
    "M300": DjiModel(60, 0, 42),
    "M350": DjiModel(89, 0, 42),
}
_WINGED = {"FIXEDWING", "PLANE", "VTOL"}


def checked_aircraft(name: object) -> DjiModel | None:
    """None for a multicopter of no particular make."""
    key = "".join(filter(str.isalnum, str(name))).upper().removeprefix("DJI").removesuffix("RTK")
    if key in _WINGED:
        raise InputError(
            f"no missions are written for {option('aircraft', name)}. PX4 refuses a winged "
            "aircraft's mission without a landing approach, which depends on the field and the "
            "wind; ArduPlane takes the speed as a least ground speed; and neither can stop at a "
            "POI or turn on the spot. Export .kml or .geojson, and plan the flight along that line "
            "in your ground station"
        )
    if key != "MULTICOPTER" and key not in DJI_MODELS:
        raise InputError(
            f"{option('aircraft')}: {quoted(name)} is not multicopter, fixed-wing, vtol, or one of "
            f"DJI's {', '.join(DJI_MODELS)}"
        )
    return DJI_MODELS.get(key)
