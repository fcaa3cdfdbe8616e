"""How missions are to be flown: the options that planning and exporting share."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, TypedDict

from .._lib import checks
from .._lib.spelling import option
from ..errors import InputError
from ..model.survey import Allowances
from ..model.units import quantity
from ._multicopter import ACCELERATION, Multicopter
from ._terrain import Files, Terrain

THINNING = 5.0  # Metres.
_CLEARANCE_ERROR, _CLEARANCE_SHARE = 5.0, 0.1  # Metres, and of the altitude; the less holds.
_HIGHEST = 10_000.0  # Metres.
_RECORDED = "altitude", "thinning", "acceleration"


class FlightOptions(TypedDict, total=False):
    """A length is in metres, or is text with a unit."""

    altitude: float | str | None
    terrain: Files | None
    terrain_unit: str | None
    thinning: float | str | None
    acceleration: float | None


@dataclass(frozen=True)
class Flying:
    """The height, thinning, aircraft and terrain that missions are made for."""

    altitude: float
    thinning: float = THINNING
    multicopter: Multicopter = Multicopter()  # noqa: RUF009 (It is frozen.)
    terrain: Terrain | None = None


def clearance_error(altitude: float) -> float:
    """How far from the altitude above the terrain a mission may be."""
    return min(_CLEARANCE_ERROR, _CLEARANCE_SHARE * altitude)


def flying_of(options: Mapping[str, Any], planned: Allowances | None = None) -> Flying | None:
    """None with no altitude. What is not given is as it was `planned`, or else the default."""
    for name in options.keys() - FlightOptions.__annotations__.keys():
        raise TypeError(f"unexpected keyword argument {name!r}")
    given = {name: value for name, value in options.items() if value is not None}
    if planned is not None:
        given = {name: getattr(planned, name) for name in _RECORDED} | given
    if "altitude" not in given:
        if given:
            name = option(next(iter(given)))
            raise InputError(
                f"{name} needs a height to fly at, such as {option('altitude', '60m')}"
            )
        return None
    altitude = quantity(given["altitude"], "length", option("altitude"), "positive")
    if altitude > _HIGHEST:
        raise InputError(f"{option('altitude')} is {altitude:g} m; the limit is {_HIGHEST:,.0f} m")
    thinning = quantity(
        given.get("thinning", THINNING), "length", option("thinning"), "non-negative"
    )
    acceleration = checks.number(given.get("acceleration", ACCELERATION), option("acceleration"))
    if not 0.1 <= acceleration <= 100:
        raise InputError(f"{option('acceleration')} must be from 0.1 to 100, in m/s²")
    terrain = Terrain(given["terrain"], given.get("terrain_unit")) if "terrain" in given else None
    return Flying(altitude, thinning, Multicopter(acceleration), terrain)
