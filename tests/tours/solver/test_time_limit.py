"""The work between two looks at the clock is small, before the first and after the last too.

On a mesh, nearly all the work is in searches for ways, which the metric counts for itself.
"""

from dataclasses import replace

import numpy as np
import pytest
from tour_problems import DOCKED, DRONE, scattered

import sweepcov as sc
from sweepcov._lib import clock

#: Junctions touched, which take about a fifth of a second.
MOST_UNWATCHED = 3_000_000


def ring_with_chords(size):
    rng, places = np.random.default_rng(0), np.arange(size)
    ends = np.vstack(
        [np.column_stack([places, np.roll(places, 1)]), rng.integers(size, size=(size, 2))]
    )
    ends = ends[ends[:, 0] != ends[:, 1]]
    return sc.Network(np.column_stack([ends, rng.uniform(80, 120, len(ends))]))


def grid(side):
    places = np.arange(side * side).reshape(side, side)
    ends = [
        (*pair, 100)
        for each in (places, places.T)
        for pair in zip(each[:-1].flat, each[1:].flat, strict=True)
    ]
    return sc.Network(ends)


CASES = {
    "chords": lambda: (ring_with_chords(8000), DRONE, {}),
    "chords and batteries": lambda: (ring_with_chords(8000), DOCKED, {}),
    "a grid with batteries": lambda: (grid(120), DOCKED, {}),
    "too few sensors": lambda: (grid(120), replace(DRONE, count=3), {}),
    "priced sites": lambda: (grid(80), DOCKED, {"bases": range(0, 6400, 29), "base_costs": 2}),
    "repeats": lambda: (grid(80), DOCKED, {"repeat": True}),
}


@pytest.mark.parametrize("looks", [0, pytest.param(600, marks=pytest.mark.slow)])
@pytest.mark.parametrize("case", CASES)
def test_little_is_searched_between_looks_at_the_clock(case, looks, monkeypatch):
    space, sensor, options = CASES[case]()
    periods = np.random.default_rng(0).choice([7200, 14400], len(space))
    problem = sc.TourProblem(space, periods, [sensor], **options)
    counts = [space._metric.searched]

    def look():
        counts.append(space._metric.searched)
        return 1e300 if len(counts) > looks else 0.0

    monkeypatch.setattr(clock, "perf_counter", look)
    result = sc.solve(problem, threads=1)
    counts.append(space._metric.searched)
    assert 0 < np.diff(counts).max() < MOST_UNWATCHED
    assert counts[-1] - counts[looks] < 2 * MOST_UNWATCHED
    assert result.plan is not None and "time limit" in result.message


def test_the_first_plan_is_a_true_one_with_no_time_at_all():
    result = sc.solve(sc.TourProblem(scattered(3000), 3600, [DOCKED]), time_limit=0)
    assert result.plan is not None and sc.check(result).ok
