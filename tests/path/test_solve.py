"""What all the methods have in common."""

import math
import re
import subprocess
import sys
import time

import numpy as np
import oracle
import pytest
from problems import EXAMPLE, reference_cases

import sweepcov as sc

METHODS = ["exact", "milp", "greedy", "ga", "gasa"]
QUICK = {"greedy": {}, "ga": {"generations": 30}, "gasa": {"generations": 5}}


@reference_cases
def test_heuristic_plans_are_valid_and_cost_what_they_say(problem, optimum):
    for method, options in QUICK.items():
        result = sc.solve(problem, method, **options)
        if result.plan is None:
            assert (result.status, result.cost) == ("unknown", math.inf)
        else:
            assert result.cost == pytest.approx(oracle.plan_cost(problem, result.plan))
            assert result.cost >= optimum * (1 - 1e-9)
            assert result.status == "feasible" or result.cost == 0


@pytest.mark.parametrize("method", METHODS)
def test_the_same_seed_gives_the_same_plan(method):
    problem = sc.generate(60, 10, types=3)
    one, other = (
        sc.solve(problem, method, rng=rng, **QUICK.get(method, {}))
        for rng in (5, np.random.default_rng(5))
    )
    assert one.plan == other.plan


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("time_limit", [0, 60])
def test_initial_is_never_made_worse(method, time_limit):
    problem = sc.generate(40, 7, types=2)
    best = sc.solve(problem, tolerance=0)
    result = sc.solve(problem, method, initial=best, time_limit=time_limit, **QUICK.get(method, {}))
    assert result.cost == pytest.approx(best.cost)


@pytest.mark.parametrize("method", ["exact", "ga", "gasa"])
def test_the_callback_can_stop_the_run(method):
    seen = []

    def stop(result):
        seen.append(result)
        raise StopIteration

    result = sc.solve(sc.generate(300, 50), method, callback=stop)
    assert (len(seen), result.plan, result.message) == (1, seen[0].plan, "Stopped by the callback.")


@pytest.mark.parametrize(
    ("method", "problem", "options"),
    [
        ("exact", (300_000, 100), {}),
        ("greedy", (900_000, 8), {}),
        ("ga", (300, 50), {"generations": 10**9}),
        ("gasa", (50_000, 9000), {"cooling": 0.9999}),
        ("milp", (200, 50), {"formulation": "cover"}),
    ],
)
def test_the_time_limit_ends_a_run_that_would_take_minutes(method, problem, options):
    started = time.perf_counter()
    result = sc.solve(sc.generate(*problem), method, time_limit=0.5, tolerance=0, **options)
    assert "time limit" in result.message
    assert time.perf_counter() - started < 15


@pytest.mark.parametrize("method", METHODS)
def test_no_plan_comes_with_a_remedy_that_works(method):
    fleet = [sc.SensorType(10, 2, name="quad")]
    problem = sc.Problem(np.arange(10) * 100, 20, fleet, penalty=sc.OnTime())
    result = sc.solve(problem, method, **QUICK.get(method, {}))
    assert result.status == ("infeasible" if method in ("exact", "milp") else "unknown")
    assert (result.plan, result.cost, result.gap) == (None, math.inf, math.inf)
    assert "4 of 10 POIs on time, as far as POI 3 at 300" in result.message
    assert "3 more sensors of type quad would do" in result.message
    assert sc.solve(problem.replace(fleet=[sc.SensorType(10, 5)])).status == "optimal"


@pytest.mark.parametrize(
    ("arguments", "error", "message"),
    [
        ({"method": "best"}, sc.InputError, "exact, milp, greedy, ga, gasa; not 'best'"),
        ({"population": 5}, TypeError, "'exact' has no setting 'population'"),
        ({"method": "ga", "cooling": 0.5}, TypeError, "no setting 'cooling'"),
        ({"method": "ga", "population": 1}, sc.InputError, "at least 2"),
        ({"method": "ga", "population": 10**9}, sc.InputError, "the limit is 2 GiB"),
        ({"method": "ga", "mutation_rate": 2}, sc.InputError, "between 0 and 1"),
        ({"method": "gasa", "cooling": 1}, sc.InputError, "below 1"),
        ({"method": "gasa", "start_temperature": 1, "end_temperature": 2}, sc.InputError, "above"),
        ({"method": "milp", "formulation": "x"}, sc.InputError, "flow, cover"),
        ({"time_limit": -1}, sc.InputError, "time_limit must be non-negative"),
        ({"tolerance": math.nan}, sc.InputError, "tolerance must be finite"),
        ({"rng": -1}, sc.InputError, "rng must be a seed"),
        ({"initial": [(0, 0, 1)]}, sc.InputError, "initial is not a plan"),
    ],
)
def test_bad_arguments(arguments, error, message):
    with pytest.raises(error, match=re.escape(message)):
        sc.solve(EXAMPLE, **arguments)


def test_importing_and_solving_load_nothing_heavy_and_print_nothing():
    script = """
import sys, sweepcov as sc
sc.solve(sc.generate(120, 20))
assert not {"scipy", "rich", "matplotlib", "shapely", "charset_normalizer"} & set(sys.modules)
sc.solve(sc.generate(20, 4), "milp")
"""
    run = subprocess.run([sys.executable, "-P", "-c", script], capture_output=True, text=True)
    assert (run.returncode, run.stdout, run.stderr) == (0, "", "")


def test_why_a_run_stopped_is_a_value(tmp_path):
    def stop(_):
        raise StopIteration

    problem = sc.Problem(range(0, 40_000, 10), [60, 90, 45, 200] * 1000, [sc.SensorType(10, 30)])
    hopeless = problem.replace(penalty=sc.OnTime())
    for reason, result in (
        ("proved", sc.solve(problem)),
        ("proved", sc.solve(hopeless)),
        ("finished", sc.solve(problem, "ga", generations=1)),
        ("time_limit", sc.solve(problem, "ga", time_limit=0)),
        ("callback", sc.solve(problem, "ga", callback=stop)),
    ):
        sc.io.export(result, tmp_path / "plan.json")
        assert result.stop_reason == sc.io.read_plan(tmp_path / "plan.json").stop_reason == reason
