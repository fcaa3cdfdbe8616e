"""A feature that no bound has declared gives no proof."""

from dataclasses import dataclass, replace

import pytest
from tour_problems import feeder, scattered

import sweepcov as sc
from sweepcov.model.proofs import HOLDS_UNDER, features_of
from sweepcov.tours.solver import _tuning


@dataclass(frozen=True)
class Windy(sc.SensorType):
    tailwind: float = 0.0


DOCKED = {"endurance": 200, "recharge": 100}
CASES = {
    "tiny": (scattered(5), 60, {}, {}),
    "a homogeneous tree": (feeder(60), 200, {}, {}),
    "two periods on a tree": (feeder(60), [200, 400] * 30, {}, {"penalty": sc.OnTime()}),
    "batteries": (feeder(60), 900, DOCKED, {}),
    "batteries in the plane": (scattered(30), 900, DOCKED, {"penalty": sc.OnTime()}),
    "one sensor": (scattered(30), 60, {"count": 1}, {}),
    "too few": (feeder(60), 100, {"count": 1}, {"penalty": sc.OnTime()}),
    "out of reach": (feeder(60), 900, DOCKED, {"bases": [0]}),
}


@pytest.fixture(autouse=True)
def little_work(monkeypatch):
    monkeypatch.setattr(_tuning, "MOST_WORK", 2e7)


@pytest.mark.parametrize("case", CASES)
def test_a_feature_that_nobody_declared_gives_no_proof(case):
    space, periods, battery, options = CASES[case]
    sensor = Windy(10, **{"count": None, **battery})
    problem = sc.TourProblem(space, periods, [sensor], **options)
    assert sc.solve(problem).lower_bound > 0

    problem = problem.replace(fleet=[replace(sensor, tailwind=3)])
    for method in ("exact", "greedy"):
        result = sc.solve(problem, method)
        assert result.lower_bound == 0 and result.status in ("feasible", "unknown")


def test_nor_a_proved_shortest_period():
    for count in (1, 2):
        problem = sc.TourProblem(scattered(6), 1, [Windy(10, count, tailwind=3)])
        found = sc.shortest_period(problem, time_limit=20)
        assert found.lower_bound == 0 and not found.proved


def test_features_are_the_arguments_that_are_not_at_their_defaults():
    problem = sc.TourProblem(scattered(3), 60, [10], dwells=[0, 0, 0], names=["a", "b", "c"])
    assert features_of(problem) == {"Plane", "Linear"}
    problem = problem.replace(fleet=[10, sc.SensorType(5, None, **DOCKED)], dwells=[0, 1, 0])
    assert features_of(problem) == {"Plane", "Linear", "count", "endurance", "recharge", "dwells"}
    assert features_of(problem) <= HOLDS_UNDER["exhaustive"]
