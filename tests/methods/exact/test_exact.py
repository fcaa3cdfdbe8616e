import dataclasses
import itertools
import math

import numpy as np
import oracle
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from problems import problems, reference_cases, varied

import sweepcov as sc
from sweepcov._clock import Clock
from sweepcov.methods.exact import _beam, _fleet
from sweepcov.methods.exact._scan import Scanner


def assert_proves(problem, optimum):
    result = sc.solve(problem, tolerance=0)
    assert result.status == ("optimal" if optimum < math.inf else "infeasible")
    assert result.cost == pytest.approx(optimum, rel=1e-9)
    assert result.lower_bound == pytest.approx(optimum, rel=1e-9)
    for entry in result.history:
        assert entry.lower_bound <= optimum * (1 + 1e-9) and entry.cost >= optimum * (1 - 1e-9)
    return result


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
def test_reference_optima(problem, optimum):
    if (plan := assert_proves(problem, optimum).plan) is not None:
        assert oracle.plan_cost(problem, plan) == pytest.approx(optimum)


@settings(max_examples=500)
@given(problems())
def test_it_matches_exhaustive_search(problem):
    assert_proves(problem, oracle.optimum(problem))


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
def test_larger_problems_match_exhaustive_search(seed, pois_a_sensor):
    problem = varied(seed, 100 + 2 * pois_a_sensor, pois_a_sensor)
    assert_proves(problem, optimum_by_table(problem))


@pytest.mark.parametrize("seed", range(30))
def test_the_proof_does_not_rest_on_the_beam(seed, monkeypatch):
    # With one label a layer, branching and layering must do all the work.
    monkeypatch.setattr(_beam, "_FIRST_WIDTH", 1)
    monkeypatch.setattr(_beam, "_MAX_LABELS", 40)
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


def test_too_many_types_still_give_a_plan_and_a_true_bound(monkeypatch):
    problem = sc.generate(570, 100, types=100)
    proved = sc.solve(problem, tolerance=1e-3, time_limit=300)
    monkeypatch.setattr(_fleet, "_MAX_TYPES", 50)
    monkeypatch.setattr(_fleet, "_MAX_GROUPS", 10)
    merged = sc.solve(problem, time_limit=300)
    assert merged.status == "feasible" and "too many sensor types" in merged.message
    assert 0.9 * proved.cost < merged.lower_bound < proved.cost
    assert proved.lower_bound < merged.cost < 1.1 * proved.cost


def test_plans_and_bounds_only_improve():
    seen = []
    result = sc.solve(sc.generate(600, 100), callback=seen.append)
    assert len(seen) == len(result.history) > 2 and seen[0].plan is not None
    for before, after in itertools.pairwise(seen):
        assert after.cost <= before.cost and after.lower_bound >= before.lower_bound
