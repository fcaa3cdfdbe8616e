"""Every bound, before any clamp, against a known plan of 50 to 500 POIs."""

import math
from itertools import islice

import numpy as np
import pytest
from planted import planted_flights, planted_path, planted_sites, planted_spans, planted_tours
from problems import sweep

import sweepcov as sc
from sweepcov._lib.clock import Clock
from sweepcov.tours.solver._data import ProblemData
from sweepcov.tours.solver.bounds import _choice as bounds
from sweepcov.tours.solver.bounds._goal import Goal

ABOVE = 1 + 1e-9


def raw_bounds(problem, goal, steps):
    """Each value of each bound, with its name."""
    data, clock = ProblemData(problem), Clock(math.inf)
    assert len(data.out_of_reach()) == 0
    yield "quick", bounds.quick_bound(data, clock)
    for name, ascent in bounds.ascents(data, goal, clock).items():
        for bound in islice(ascent, steps):
            yield name, bound
            yield f"{name}, rounded up", bounds.rounded_up(data, bound)


FAMILIES = (
    [planted_tours] * 120 + [planted_flights] * 30 + [planted_sites] * 60 + [planted_spans] * 60
)


@pytest.mark.parametrize("seed", sweep(range(len(FAMILIES))))
def test_no_bound_on_tours_passes_the_planted_plan(seed):
    problem, tours, cost = FAMILIES[seed](seed)
    plan = sc.TourPlan(problem, tours)
    assert plan.cost == pytest.approx(cost, rel=1e-12, abs=0)
    # An ascent aims at the best plan so far, which may be a poor one, or at a guess.
    goal = Goal([1.05 * cost, 2 * cost, math.inf][seed % 3], plan.sensors_used)
    for name, bound in raw_bounds(problem, goal, steps=40):
        assert bound <= cost * ABOVE, name


@pytest.mark.parametrize("seed", range(60))
def test_no_bound_on_a_path_passes_the_planted_plan(seed):
    problem, patrols, cost = planted_path(seed)
    assert sc.Plan(problem, patrols).cost == pytest.approx(cost, rel=1e-12, abs=0)
    result = sc.solve(problem, tolerance=0, time_limit=1)
    assert result.plan is not None and sc.check(result).ok
    assert all(entry.lower_bound <= cost * ABOVE for entry in result.history)


def doubled_line(count):
    fleet = [
        sc.SensorType(10, count, 1, endurance=80, recharge=50),
        sc.SensorType(10, 1, 20, endurance=3000, recharge=3000),
    ]
    line = sc.Network([(place, place + 1, 100) for place in range(89)])
    return sc.TourProblem(line, 110, fleet, pois=[*range(90)] * 2, dwells=3, penalty=sc.OnTime())


@pytest.mark.parametrize("count", [None, 30])
def test_a_short_type_beside_a_long_one_on_shared_places(count):
    problem = doubled_line(count)
    sorties = [[[a, a + 90, a + 1, a + 91, a + 2, a + 92]] for a in range(0, 90, 3)]
    by_hand = sc.TourPlan(problem, [(0, 1, own[0][2], own) for own in sorties])
    assert by_hand.cost == 30
    for name, bound in raw_bounds(problem, Goal(31, 31), steps=300):
        assert bound <= 30 * ABOVE, name
    result = sc.solve(problem, time_limit=1)
    assert result.status != "infeasible" and result.lower_bound <= 30


def test_the_subtree_bound_holds_its_worth_at_huge_periods():
    def best(second):
        line = sc.Network([(place, place + 1, 100) for place in range(59)])
        sensor = sc.SensorType(10 / second, None)
        problem = sc.TourProblem(line, 100 * second, [sensor], penalty=sc.Linear(1 / second))
        found = [each for name, each in raw_bounds(problem, Goal(10, 10), 50) if name == "subtrees"]
        return np.max(found)

    assert best(1e200) == pytest.approx(best(1), rel=0.05) and 5 < best(1) <= 10
