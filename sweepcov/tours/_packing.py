"""Fits each tour of a plan into the flying hours."""

from collections.abc import Iterator

import numpy as np

from .._lib.types import Floats
from ..model.arrays import Tours
from ..model.hours import Packing, packings
from ._repeats import turns_between_visits
from .problem import TourProblem


def packings_of(problem: TourProblem, tours: Tours, times: Floats) -> Iterator[Iterator[Packing]]:
    """For each tour, the ways to fly its sorties, which take these times. There may be none."""
    assert problem.hours is not None
    allowed = problem.hours.days(problem.periods)
    if tours.repeats is not None:
        allowed = allowed / turns_between_visits(tours) * (1 + 1e-12)
    days = tours.over_pois(np.minimum, allowed).tolist()
    for tour, own in enumerate(np.split(tours.over_slots(times), tours.first_slot()[1:-1])):
        yield packings(problem.hours, days[tour], own, problem.fleet[tours.kinds[tour]].recharge)
