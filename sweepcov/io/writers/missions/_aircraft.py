"""The aircraft that missions can be written for."""

from typing import NamedTuple

from ...._lib.spelling import option
from ...._lib.text import quoted
from ....errors import InputError


class DjiModel(NamedTuple):
    """Its numbers in WPML. Those with a mount have a camera of their own choice."""

    drone: int
    subtype: int
    payload: int

    @property
    def lens(self) -> str:
        """The one for ordinary photos. WPML spells it so for the M3M and the M4 aircraft."""
        return "visable" if self.payload in (68, 88, 89, 98, 99) else "wide"


DJI_MODELS = {
    "M30": DjiModel(67, 0, 52),
    "M30T": DjiModel(67, 1, 53),
    "M3E": DjiModel(77, 0, 66),
    "M3T": DjiModel(77, 1, 67),
    "M3M": DjiModel(77, 2, 68),
    "M3D": DjiModel(91, 0, 80),
    "M3TD": DjiModel(91, 1, 81),
    "M4D": DjiModel(100, 0, 98),
    "M4TD": DjiModel(100, 1, 99),
    "M4E": DjiModel(99, 0, 88),
    "M4T": DjiModel(99, 1, 89),
    "M300": DjiModel(60, 0, 42),
    "M350": DjiModel(89, 0, 42),
    "M400": DjiModel(103, 0, 82),
}
_WITH_A_MOUNT = "M300", "M350", "M400"
CAMERAS = {"H20": 42, "H20T": 43, "H20N": 61, "H30": 82, "H30T": 83}
_WINGED = {"FIXEDWING", "PLANE", "VTOL"}


def checked_aircraft(name: object) -> DjiModel | None:
    """None for a multicopter of no particular make."""
    key = "".join(filter(str.isalnum, str(name))).upper().removeprefix("DJI").replace("RTK", "")
    key = key.replace("MATRICE", "M")
    if key.startswith(_WITH_A_MOUNT) and key[4:] in CAMERAS:
        return DJI_MODELS[key[:4]]._replace(payload=CAMERAS[key[4:]])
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
            f"DJI's {', '.join(DJI_MODELS)}. The last three may name a camera, as in M350+H30T: "
            f"{', '.join(CAMERAS)}"
        )
    return DJI_MODELS.get(key)
