"""Random problems like those of the paper's experiment."""

import numpy as np

from .._lib import checks
from .._lib.spelling import option
from ..errors import InputError
from ..model.fleet import SensorType
from ..model.penalty import Linear
from ..model.survey import Survey
from .problem import MAX_POIS, Problem

_GROUP = 10
_MAX_TYPES = 200_000


def generate(
    pois: int,
    sensors: int,
    *,
    types: int | None = None,
    rate: float = 1.0,
    rng: int | np.random.Generator | None = 0,
) -> Problem:
    """Draw a problem from the paper's ranges, in metres and seconds.

    POIs are 80-120 m apart with periods of 80-100 s, and sensors move at 8-10 m/s.

    Parameters
    ----------
    pois, sensors
        How many of each.
    types
        How many speeds the sensors share evenly. By default they come in groups of ten.
    rate
        The rate of the linear penalty.
    rng
        A seed or a generator.

    Returns
    -------
    Problem
        The same one for the same arguments and seed.

    Examples
    --------
    >>> import sweepcov as sc
    >>> [sensor.count for sensor in sc.generate(120, 25).fleet]
    [10, 10, 5]
    """
    pois = checks.whole(pois, option("pois"), 1)
    sensors = checks.whole(sensors, option("sensors"), 1)
    groups = -(-sensors // _GROUP) if types is None else checks.whole(types, option("types"), 1)
    for name, asked, limit in (("POIs", pois, MAX_POIS), ("sensor types", groups, _MAX_TYPES)):
        if asked > limit:
            raise InputError(f"cannot generate {asked:,} {name}; the limit is {limit:,}")
    if groups > sensors:
        raise InputError(f"{sensors} sensors cannot be of {groups} types")
    if types is None:
        counts = [min(_GROUP, sensors - _GROUP * group) for group in range(groups)]
    else:
        counts = [(sensors + groups - 1 - group) // groups for group in range(groups)]

    random = checks.generator(rng)
    gaps = random.uniform(80, 120, pois - 1)
    periods = random.uniform(80, 100, pois)
    fleet = map(SensorType, random.uniform(8, 10, groups).tolist(), counts)
    return Problem.from_gaps(gaps, periods, fleet, penalty=Linear(rate), survey=Survey(unit="m"))
