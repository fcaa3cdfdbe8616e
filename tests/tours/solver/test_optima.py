"""The solver for tours, and each of its parts alone, against exhaustive search."""

import math
import time
from dataclasses import replace
from itertools import islice

import numpy as np
import pytest
import tour_oracle
from hypothesis import assume, given, settings
from hypothesis import strategies as st
from tour_problems import DRONE, drawn, middle_cases, reference_cases, space_of, tour_problems

import sweepcov as sc
from sweepcov._lib.clock import Clock
from sweepcov.tours.solver._data import ProblemData
from sweepcov.tours.solver._run import TourRun, plan_if_any
from sweepcov.tours.solver._solver import Solver
from sweepcov.tours.solver.bounds import _choice as bounds
from sweepcov.tours.solver.bounds._goal import Goal
from sweepcov.tours.solver.dp._trees import fewest_sensors, homogeneous_tours
from sweepcov.tours.solver.starts import rough_tours

ABOVE = 1 + 1e-9
seeds = st.integers(0, 2**32)


def assert_proved(result, optimum):
    assert result.status == ("infeasible" if optimum == math.inf else "optimal")
    assert result.cost == pytest.approx(optimum, rel=1e-9)
    if result.plan is not None:
        assert tour_oracle.plan_cost(result.problem, result.plan) == pytest.approx(optimum)
        assert sc.check(result).faults == ()


def searched(problem, effort=0.01):
    """The default method, less its programs for tiny problems and homogeneous trees."""
    run = TourRun(problem, "exact", time.perf_counter(), 60, 0, np.random.default_rng(0), None)
    data = ProblemData(problem)
    if len(data.out_of_reach()):
        run.advance(bounds={"reach": math.inf})
        return run
    first = rough_tours(data)
    run.advance([plan_if_any(problem, first)])
    solver = Solver(run, data, first, threads=1, effort=effort)
    solver.bound_quickly()
    if run.status != "infeasible":
        solver.search(ascend=True)
    return run


def each_bound(problem, goal, steps=120):
    """The best of each bound's first steps, by name."""
    data, clock = ProblemData(problem), Clock(math.inf)
    if len(data.out_of_reach()):
        return {"reach": math.inf}
    found = {"quick": bounds.quick_bound(data, clock)}
    for name, ascent in bounds.ascents(data, goal, clock).items():
        found[name] = max(islice(ascent, steps), default=0)
    return {name: bounds.rounded_up(data, bound) for name, bound in found.items()}


@reference_cases
def test_reference_cases(problem, optimum):
    assert_proved(sc.solve(problem, tolerance=0), optimum)


@pytest.mark.slow
@middle_cases
def test_up_to_fifteen_pois_are_proved(problem, optimum):
    assert_proved(sc.solve(problem, tolerance=0), optimum)


@pytest.mark.slow
@settings(max_examples=300)
@given(tour_problems())
def test_tiny_problems_are_proved(problem):
    assert_proved(sc.solve(problem, tolerance=0), tour_oracle.optimum(problem))


@pytest.mark.slow
@settings(max_examples=300)
@given(tour_problems(), st.integers(1, 8))
def test_no_bound_is_above_the_optimum(problem, sensors):
    optimum = tour_oracle.optimum(problem)
    for name, bound in each_bound(problem, Goal(1.3 * optimum, sensors)).items():
        assert bound <= optimum * ABOVE, name


@settings(max_examples=60)
@given(tour_problems(most=10), st.integers(1, 12))
def test_nor_above_the_optimum_of_ten_pois(problem, sensors):
    known = sc.solve(problem, tolerance=0)
    for name, bound in each_bound(problem, Goal(known.cost, sensors, None)).items():
        assert bound <= known.cost * ABOVE, name


@pytest.mark.slow
@settings(max_examples=80)
@given(tour_problems())
def test_the_search_and_its_bounds_enclose_the_optimum(problem):
    optimum, run = tour_oracle.optimum(problem), searched(problem)
    assert run.lower_bound <= optimum * ABOVE and optimum <= run.cost * ABOVE
    if run.plan is not None:
        assert run.cost == pytest.approx(tour_oracle.plan_cost(problem, run.plan))


@pytest.mark.slow
def test_a_start_on_a_tree_keeps_to_the_length_limits():
    line = sc.Network([(place, place + 1, 100) for place in range(5)])
    fleet = [sc.SensorType(10, None, max_length=100), sc.SensorType(10, cost=5)]
    problem = sc.TourProblem(line, [500] * 3 + [900] * 3, fleet, penalty=sc.OnTime())
    assert searched(problem).cost == 3


@pytest.mark.slow
def test_the_search_alone_nearly_always_finds_the_optimum():
    problems = [drawn(np.random.default_rng(seed), 8) for seed in range(30)]
    misses = [searched(each, 0.1).cost > sc.solve(each).cost * 1.001 for each in problems]
    assert sum(misses) <= 1


@settings(max_examples=150)
@given(tour_problems())
def test_greedy_plans_cost_what_they_say(problem):
    result = sc.solve(problem, "greedy")
    assert result.lower_bound <= tour_oracle.optimum(problem) <= result.cost * ABOVE
    # With sensors and room enough, it must find a plan whenever there is one.
    fleet = [replace(each, count=None) for each in problem.fleet]
    problem = problem.replace(fleet=fleet, base_capacities=None)
    optimum, plan = tour_oracle.optimum(problem), sc.solve(problem, "greedy").plan
    assume(optimum < math.inf)
    assert plan.cost == pytest.approx(tour_oracle.plan_cost(problem, plan))
    assert optimum <= plan.cost * ABOVE


@settings(max_examples=300)
@given(seeds, st.sampled_from(["line", "tree", "forest", "ring"]), st.booleans())
def test_the_program_for_trees_and_rings_is_exact(seed, shape, has_dwells):
    rng = np.random.default_rng(seed)
    problem = sc.TourProblem(
        space_of(shape, 9, rng),
        rng.choice([20, 45, 60, 100]),
        [DRONE],
        pois=rng.choice(9, 8, replace=rng.random() < 0.3),
        dwells=rng.choice([0, 4, 15, 40, 70], 8) * has_dwells,
        penalty=sc.OnTime(),
    )
    data, optimum = ProblemData(problem), sc.solve(problem, tolerance=0).cost
    assert fewest_sensors(data) == optimum == sc.TourPlan(problem, homogeneous_tours(data)).cost


@settings(max_examples=100)
@given(tour_problems(most=8, shapes=["line", "tree", "forest", "ring", "mesh"]), seeds)
def test_the_optimum_survives_renumbering_places_and_splitting_an_edge(problem, seed):
    rng, network = np.random.default_rng(seed), problem.space
    edges, size = np.column_stack([network.ends, network.lengths]).tolist(), len(network)
    if edges:
        one, other, length = edges.pop(rng.integers(len(edges)))
        edges += [(one, size, length / 4), (other, size, 3 * length / 4)]
    numbers = rng.permutation(size + 1)
    edges = [(numbers[int(one)], numbers[int(other)], length) for one, other, length in edges]
    same = problem.replace(
        ends=None if problem.ends is None else numbers[problem.ends],
        space=sc.Network(edges, places=size + 1),
        pois=numbers[problem.pois],
        bases=None if problem.bases is None else numbers[problem.bases],
    )
    assert sc.solve(same, tolerance=0).cost == pytest.approx(sc.solve(problem, tolerance=0).cost)
