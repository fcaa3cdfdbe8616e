"""Each bound, raw, reaches a value that is known by hand. One that gave 0 would fail here."""

import math
from itertools import islice

import numpy as np
import pytest

import sweepcov as sc
from sweepcov._lib.clock import Clock
from sweepcov.tours.solver._data import ProblemData
from sweepcov.tours.solver.bounds import Goal, _choice
from sweepcov.tours.solver.bounds._parity import parity_lines
from sweepcov.tours.solver.bounds._postman import postman_lines

ON_TIME = {"penalty": sc.OnTime()}
FREE = [sc.SensorType(10, None)]
DOCKED = [sc.SensorType(10, None, endurance=200, recharge=100)]
#: 40 places with 100 m between neighbours, so a lap takes 400 s.
ANGLES = np.arange(40) * np.pi / 20
RING = sc.Plane(50 / np.sin(np.pi / 40) * np.column_stack([np.cos(ANGLES), np.sin(ANGLES)]))
#: Six arms of 1,000 m. A sortie to one tip takes a whole battery, and 300 s with its recharge.
STAR = sc.Network([(0, tip, 1000) for tip in range(1, 7)])
TIPS = {"pois": range(1, 7), "bases": [0]}
#: Two lines of 1,000 m, far apart, whose laps take 200 s.
PAIR = sc.Network([(at, at + 1, 1e5 if at == 10 else 100) for at in range(21)])
TWO_PERIODS = [100] * 11 + [200] * 11

CASES = {
    # Ten dwells of 30 s in every 100 s.
    "own time": (
        sc.TourProblem(RING, 100, FREE, pois=range(10), dwells=30, repeat=True, **ON_TIME),
        3,
    ),
    # In 100 s, each of p sensors flies 1,000 m, and they may leave out p of the 40 legs.
    "open walks": (sc.TourProblem(RING, 100, FREE, repeat=True, **ON_TIME), 4000 / 1100),
    # One sensor, and 40 POIs that are each 300 s late.
    "lone sensor": (sc.TourProblem(RING, 100, [10], penalty=sc.Linear(1)), 1 + 40 * 300),
    "labels": (sc.TourProblem(PAIR, TWO_PERIODS, FREE, **ON_TIME), 2 + 1),
    "subtrees": (sc.TourProblem(PAIR, TWO_PERIODS, FREE, **ON_TIME), 2 + 1),
    # Lateness is too dear, and the forests that these rest on also leave out a leg a sensor.
    "shares": (sc.TourProblem(RING, 100, FREE, penalty=sc.Linear(100)), 4000 / 1100),
    "capacity": (sc.TourProblem(RING, 100, FREE, **ON_TIME), 4000 / 1100),
    "cycle cover": (sc.TourProblem(RING, [100] * 39 + [101], FREE, **ON_TIME), 4),
    "bases": (sc.TourProblem(STAR, 600, DOCKED, **TIPS, **ON_TIME), 6 * 300 / 600),
    "rates": (sc.TourProblem(STAR, 600, DOCKED, **TIPS, repeat=True, **ON_TIME), 6 * 300 / 600),
}


def best_of(values):
    return max(islice(values, 300))


@pytest.mark.parametrize("name", CASES)
def test_an_ascent_comes_near_the_known_value(name):
    problem, known = CASES[name]
    goal = Goal(math.ceil(known), 1 if name == "lone sensor" else math.ceil(known))
    bound = best_of(_choice.ascents(ProblemData(problem), goal, Clock(math.inf))[name])
    assert 0.97 * known <= bound <= math.ceil(known)


def test_the_quick_bound_counts_the_sites_that_reach_calls_for():
    line = sc.Network([(at, at + 1, 1500) for at in range(5)])  # No sortie serves two POIs.
    problem = sc.TourProblem(line, 1e4, DOCKED, **ON_TIME)
    for priced, known in ((problem, 6), (problem.replace(base_costs=10), 66)):
        assert _choice.quick_bound(ProblemData(priced), Clock(math.inf)) == pytest.approx(known)


def test_parity_counts_a_spur_twice_and_a_ring_once():
    ring = [(at, (at + 1) % 10, 100) for at in range(10)]
    problem = sc.TourProblem(sc.Network([*ring, (0, 10, 300), (5, 11, 200)]), 100, FREE)
    shape = ProblemData(problem).shape
    lines = parity_lines(shape, 1, np.full(shape.graph.size, 2000.0), 1000.0, Clock(math.inf))
    assert 0.95 * 2000 <= best_of(line.at(1) for line in lines) <= 2000


def test_moats_price_the_way_between_two_rings_of_spans():
    square = np.array([(0, 0), (100, 0), (100, 100), (0, 100)])
    space = sc.Plane(np.vstack([square, square + np.array([1100, 0])]))
    problem = sc.TourProblem(space, 100, FREE, ends=[1, 2, 3, 0, 5, 6, 7, 4])
    lines = postman_lines(ProblemData(problem), np.arange(8), 1, Clock(math.inf))
    assert best_of(line.at(1) for line in lines) == pytest.approx(2 * 400 + 2 * 1000)


def test_the_window_is_counted_in_the_bound():
    # In 600 s, one sensor flies two of the six sorties.
    problem = sc.TourProblem(STAR, 86_400, DOCKED, **TIPS, hours=(0, 500))
    assert sc.solve(problem).lower_bound == 3
