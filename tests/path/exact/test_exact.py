import dataclasses
import itertools
import math
from unittest import mock

import numpy as np
import oracle
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from problems import problems, reference_cases, varied

import sweepcov as sc
from sweepcov._lib.clock import Clock
from sweepcov.path.exact import _tuning
from sweepcov.path.exact._kernels import Scanner
from sweepcov.path.exact._tree import Tree


def assert_proves(problem, optimum):
    result = sc.solve(problem, tolerance=0)
    assert result.status == ("optimal" if optimum < math.inf else "infeasible")
    assert result.cost == pytest.approx(optimum, rel=1e-9)
    assert result.lower_bound == pytest.approx(optimum, rel=1e-9)
    for entry in result.history:
        assert entry.lower_bound <= optimum * (1 + 1e-9) and entry.cost >= optimum * (1 - 1e-9)
    return result


@pytest.fixture(params=["relaxation", "program"])
def one_method(request, monkeypatch):
    """The two race, so each is also tested alone."""
    if request.param == "relaxation":
        monkeypatch.setattr(_tuning, "MOST_STATES", 0)
    else:
        monkeypatch.setattr(_tuning, "QUICK_PASS", math.inf)


def cost_table(problem):
    """Every patrol's cost, at [kind, first, last], by the kernel that test_core.py checks."""
    table = np.full((len(problem.fleet), len(problem), len(problem)), np.inf)
    patrols = np.array(np.nonzero(np.triu(table)), np.int32, order="C")
    table[tuple(patrols)] = problem._model().patrol_costs(*patrols)
    return table


def optimum_by_table(problem):
    """Exhaustive search over (POI, sensors left), for problems too large for the oracle."""
    table, types = cost_table(problem), len(problem.fleet)
    rest = np.full((len(problem) + 1, *(sensor.count + 1 for sensor in problem.fleet)), np.inf)
    rest[-1] = 0
    for first, kind in itertools.product(reversed(range(len(problem))), range(types)):
        best = (rest[1:] + table[kind, first].reshape(-1, *[1] * types)).min(axis=0)
        here, best = np.moveaxis(rest[first], kind, 0), np.moveaxis(best, kind, 0)
        here[1:] = np.minimum(here[1:], best[:-1])
    return rest[0].min()


@reference_cases
def test_reference_optima(problem, optimum, one_method):
    if (plan := assert_proves(problem, optimum).plan) is not None:
        assert oracle.plan_cost(problem, plan) == pytest.approx(optimum)


@pytest.mark.slow
@settings(max_examples=500)
@given(problems())
def test_it_matches_exhaustive_search(problem):
    optimum = oracle.optimum(problem)
    assert_proves(problem, optimum)
    with mock.patch.object(_tuning, "MOST_STATES", 0):
        assert_proves(problem, optimum)


@settings(max_examples=200)
@given(
    problems(), st.integers(0, 3), st.sampled_from([0, 0.01, 0.3]), st.sampled_from([0, 1e-3, 9])
)
def test_the_bound_holds_when_stopped_early(problem, reports, tolerance, time_limit):
    def stop(result):
        if len(result.history) > reports:
            raise StopIteration

    result = sc.solve(problem, tolerance=tolerance, time_limit=time_limit, callback=stop)
    optimum = oracle.optimum(problem)
    assert result.lower_bound <= optimum * (1 + 1e-9) and optimum <= result.cost * (1 + 1e-9)
    assert (result.status == "optimal") == (result.gap <= max(tolerance, 1e-11))


@pytest.mark.parametrize("pois_a_sensor", [4, 7, 30, 120])
@pytest.mark.parametrize("seed", range(24))
def test_larger_problems_match_exhaustive_search(seed, pois_a_sensor, one_method):
    problem = varied(seed, 100 + 2 * pois_a_sensor, pois_a_sensor)
    assert_proves(problem, optimum_by_table(problem))


@pytest.mark.parametrize("seed", range(30))
def test_the_proof_does_not_rest_on_the_beam(seed, monkeypatch):
    # With one label a layer, branching and layering must do all the work.
    monkeypatch.setattr(_tuning, "MOST_STATES", 0)
    monkeypatch.setattr(_tuning, "FIRST_WIDTH", 1)
    monkeypatch.setattr(_tuning, "MOST_LABELS", 40)
    problem = sc.generate(40 + seed % 3 * 5, 9, types=9, rate=[0.02, 1][seed % 2], rng=seed)
    result = sc.solve(problem, tolerance=0)
    optimum = optimum_by_table(problem)
    assert result.lower_bound <= optimum * (1 + 1e-9)
    assert result.status != "optimal" or result.cost == pytest.approx(optimum, rel=1e-9)
    assert result.gap < 0.01


@pytest.mark.parametrize("stride", [1, 5])
@pytest.mark.parametrize("seed", range(24))
def test_a_scan_finds_the_shortest_path_or_with_a_stride_a_bound_on_it(seed, stride):
    problem = varied(seed, 200, 40)
    prices = np.random.default_rng(seed).uniform(0, 300, len(problem.fleet))
    costs = np.array([sensor.cost for sensor in problem.fleet])
    table = (cost_table(problem) + (prices - costs)[:, None, None]).min(axis=0)
    rest = np.zeros(len(problem) + 1)
    for first in reversed(range(len(problem))):
        rest[first] = (table[first] + rest[1:]).min()
    graph, _ = Scanner(problem._model(), stride, Clock(math.inf)).scan(prices, 0)
    length = graph.shortest_path(prices)[0]
    assert length == pytest.approx(rest[0]) if stride == 1 else 0 < length <= rest[0] * (1 + 1e-9)


def mirrored(problem):
    flipped = {name: getattr(problem, name)[::-1] for name in ("periods", "weights", "dwells")}
    return problem.replace(positions=-problem.positions[::-1], **flipped)


def shifted(problem):
    return problem.replace(positions=problem.positions + 12345.678)


def rescaled(problem):
    fleet = [
        dataclasses.replace(
            s, speed=s.speed / 0.3048, max_length=s.max_length and s.max_length / 0.3048
        )
        for s in problem.fleet
    ]
    return problem.replace(positions=problem.positions / 0.3048, fleet=fleet)


def split(problem):
    first, *others = problem.fleet
    halves = [dataclasses.replace(first, count=count) for count in (2, first.count - 2)]
    return problem.replace(fleet=[halves[0], *others, halves[1]])


@pytest.mark.parametrize("change", [mirrored, shifted, rescaled, split])
@pytest.mark.parametrize("seed", range(12))
def test_the_optimum_does_not_depend_on_how_the_problem_is_put(seed, change):
    problem = varied(seed, 400, 5)
    one, other = (sc.solve(each, tolerance=1e-8) for each in (problem, change(problem)))
    assert one.status == other.status != "feasible"
    assert one.cost == pytest.approx(other.cost)


@pytest.mark.parametrize(
    ("pois", "sensors", "types", "rate", "seed", "tolerance"),
    [
        (2000, 435, 5, 1, 0, 1e-6),  # Ties, which only layering gets past.
        (2000, 571, 10, 0.3, 11, 1e-6),
        (600, 140, 10, 0.3, 24, 1e-6),
        (300, 50, 50, 0.01, 1, 1e-4),  # Branching on cuts.
        (450, 80, 80, 1, 0, 1e-3),  # Smoothed prices.
        (70_000, 12_300, 3, 5, 0, 1e-4),  # Prices from a sample.
    ],
)
def test_hard_kinds_are_proved_alike_from_either_end(pois, sensors, types, rate, seed, tolerance):
    problem = sc.generate(pois, sensors, types=types, rate=rate, rng=seed)
    one, other = (
        sc.solve(p, tolerance=tolerance, time_limit=300) for p in (problem, mirrored(problem))
    )
    assert one.status == other.status == "optimal"
    assert max(one.lower_bound, other.lower_bound) <= min(one.cost, other.cost) * (1 + 1e-9)


def test_free_sensors_get_a_price(one_method):
    fleet = [sc.SensorType(4, 2, cost=0, max_length=0)]
    assert_proves(sc.Problem([0, 1, 2], 10, fleet), math.inf)
    assert_proves(sc.Problem([0, 1, 9], 1, [sc.SensorType(1, 2, cost=0)]), 2)


def catalogue(pois, sensors, seed, count=1):
    rng = np.random.default_rng(seed)
    traits = rng.uniform([5, 1], [15, 3], (sensors, 2))
    fleet = [sc.SensorType(speed, count, cost) for speed, cost in traits]
    return sc.Problem.from_gaps(rng.uniform(80, 120, pois - 1), rng.uniform(80, 100, pois), fleet)


def test_one_more_type_never_makes_the_plan_much_dearer():
    problem = catalogue(150, 2000, seed=1)
    results = [
        sc.solve(problem.replace(fleet=problem.fleet[:types]), tolerance=3e-3, time_limit=300)
        for types in (400, 401, 2000)
    ]
    assert {result.status for result in results} == {"optimal"}
    for fewer, more in itertools.pairwise(results):
        assert more.cost * (1 - 3e-3) <= fewer.cost


@pytest.mark.parametrize("has_simplex", [True, False])
@pytest.mark.parametrize("seed", range(8))
def test_the_ways_for_many_types_agree_with_exhaustive_search(seed, has_simplex, monkeypatch):
    problem = catalogue(45, 11, seed)
    for name in ("MOST_STATES", "MANY_TYPES", "MOST_TYPES_FOR_CUTTING_PLANES"):
        monkeypatch.setattr(_tuning, name, 0)
    if not has_simplex:
        monkeypatch.setattr(_tuning, "MOST_TYPES_FOR_SIMPLEX", 0)
    assert_proves(problem, optimum_by_table(problem))


@pytest.mark.slow
def test_many_types_with_too_many_sensors_to_assign():
    result = sc.solve(catalogue(12_000, 70, seed=0, count=40), tolerance=0.01, time_limit=300)
    assert result.status == "optimal" and sc.check(result.plan).cost == pytest.approx(result.cost)


def evenly_spaced(pois, counts, penalty, **model):
    fleet = [sc.SensorType(10 + 5 * kind, count) for kind, count in enumerate(counts)]
    period = 200 * (pois - 1) / sum(sensor.speed * sensor.count for sensor in fleet) / 1.5
    return sc.Problem(100.0 * np.arange(pois), period, fleet, penalty=penalty(period), **model)


def capped(period):
    return sc.Piecewise([(0.1 * period, 10), (period, 10)])


def linear(period):
    return sc.Linear(10 / period)


@pytest.mark.parametrize(
    ("problem", "optimum"),
    [
        (evenly_spaced(500, (20, 20, 20), capped), 1500),
        (evenly_spaced(2000, (40,), capped), 6549.980),
        (evenly_spaced(10_000, (3, 3), linear, revisit="round_trip"), 49_931),
        (evenly_spaced(3000, (40,), linear, charge="per_patrol", revisit="round_trip"), 232.197399),
        (evenly_spaced(2000, (30, 30, 30), linear, charge="per_patrol"), 385.347674),
    ],
)
def test_ties_and_capped_penalties_reach_the_plain_programs_optima(problem, optimum):
    result = sc.solve(problem, tolerance=1e-7, time_limit=300)
    assert result.status == "optimal" and result.cost == pytest.approx(optimum, rel=2e-7)


@pytest.mark.parametrize("seed", range(8))
def test_the_plan_is_the_same_on_any_number_of_threads(seed, monkeypatch):
    monkeypatch.setattr(_tuning, "WORTH_A_THREAD", 0)
    monkeypatch.setattr(_tuning, "SCANS_A_PASS", 0)
    problem = varied(seed, 900, 60)
    one, two = (sc.solve(problem, threads=threads, time_limit=300) for threads in (1, 2))
    assert (one.plan, one.lower_bound) == (two.plan, two.lower_bound)


@pytest.mark.parametrize("options", [{"tolerance": 0.9}, {"time_limit": 0}])
def test_it_is_never_dearer_than_greedy(options, monkeypatch):
    monkeypatch.setattr(_tuning, "GREEDY_GRACE", 300)
    for seed in range(30):
        problem = varied(seed, 200, 5) if seed % 2 else catalogue(100, 30, seed)
        assert sc.solve(problem, **options).cost <= sc.solve(problem, "greedy").cost


def test_plans_and_bounds_only_improve():
    seen = []
    result = sc.solve(sc.generate(600, 100), callback=seen.append)
    assert len(seen) == len(result.history) > 2 and seen[0].plan is not None
    for before, after in itertools.pairwise(seen):
        assert after.cost <= before.cost and after.lower_bound >= before.lower_bound


def test_a_plan_sought_before_the_prices_settle_comes_with_a_true_bound(monkeypatch):
    monkeypatch.setattr(_tuning, "NEAR_SHARE", math.inf)
    sought, find_a_plan = [], Tree.find_a_plan
    monkeypatch.setattr(Tree, "find_a_plan", lambda tree: (sought.append(tree), find_a_plan(tree)))
    for seed, rate in enumerate([0.01, 0.1, 1, 5] * 4):
        problem = sc.generate(1000, 175, types=5, rate=rate, rng=seed)
        rough, close = (sc.solve(problem, tolerance=gap) for gap in (1e-4, 1e-6))
        assert rough.status == close.status == "optimal"
        assert rough.lower_bound <= close.cost and close.lower_bound <= rough.cost
    assert sought
