"""What a run does when one of our own bounds or kernels is wrong."""

import math
import time

import numpy as np
import pytest
from problems import EXAMPLE
from tour_problems import feeder

import sweepcov as sc
from sweepcov.model.arrays import Tours
from sweepcov.path.exact._quota import Quota
from sweepcov.path.run import Run
from sweepcov.tours.solver import _period
from sweepcov.tours.solver._run import plan_if_any, plan_of
from sweepcov.tours.solver.bounds import _choice, _turns

DRONE = sc.SensorType(10, None, endurance=600, recharge=300)
DOCKS = sc.TourProblem(feeder(60), 400, [DRONE], dwells=20, penalty=sc.OnTime())


def a_run(tolerance):
    return Run(EXAMPLE, "exact", time.perf_counter(), 9, tolerance, np.random.default_rng(0), None)


def a_bug():
    return pytest.warns(RuntimeWarning, match="bug in sweepcov")


def with_bases_bound(monkeypatch, *values):
    monkeypatch.setattr(_choice, "base_bound", lambda *_: iter(values))


@pytest.mark.parametrize("plan_comes_first", [True, False])
@pytest.mark.parametrize("false", [9.001, math.inf])
def test_a_bound_past_a_plan_is_discarded_and_the_others_stand(plan_comes_first, false):
    run, plan = a_run(1e-4), sc.solve(EXAMPLE).plan
    run.raise_bound(5, "true")
    with a_bug():
        run.plan = plan if plan_comes_first else None
        run.raise_bound(false, "false")
        run.report()
        run.plan = plan
    assert not run.raise_bound(8.9999, "false")
    assert (run.status, run.cost, run.lower_bound) == ("feasible", 9, 5)
    assert run.history[-1].lower_bound == 5


def test_rounding_is_no_bug_and_nan_is_no_bound():
    run = a_run(0)
    run.plan = sc.solve(EXAMPLE).plan
    assert not run.raise_bound(math.nan, "nan") and run.lower_bound == 0
    assert run.raise_bound(9 * (1 + 1e-12), "rounded")
    assert (run.status, run.lower_bound) == ("optimal", 9)


@pytest.mark.parametrize("false", [1000.0, math.inf])
def test_a_false_bound_on_tours_proves_nothing(monkeypatch, false):
    with_bases_bound(monkeypatch)
    honest = sc.solve(DOCKS, time_limit=0.5)
    assert honest.status == "feasible"
    with_bases_bound(monkeypatch, false)
    with a_bug():
        result = sc.solve(DOCKS, time_limit=0.5)
    assert (result.status, result.lower_bound) == ("feasible", honest.lower_bound)


def test_an_ascent_ends_at_a_value_that_is_not_a_number(monkeypatch):
    with_bases_bound(monkeypatch, math.nan, 1000.0)
    assert sc.solve(DOCKS, time_limit=0.3).status == "feasible"


def test_no_plan_exists_is_taken_back_when_its_explanation_finds_one(monkeypatch):
    count = sc.solve(DOCKS, time_limit=0.3).plan.sensors_used + 1
    problem = DOCKS.replace(fleet=[sc.SensorType(10, count, endurance=600, recharge=300)])
    true_bound = _choice.quick_bound

    def false_bound(data, clock):
        return math.inf if data.problem is problem else true_bound(data, clock)

    monkeypatch.setattr(_turns, "quick_bound", false_bound)
    monkeypatch.setattr("sweepcov.tours.solver._solver.plan_if_any", lambda *_: None)
    with a_bug():
        result = sc.solve(problem, time_limit=1)
    assert result.plan is not None and sc.check(result).ok


def test_a_false_bound_on_a_path_proves_nothing(monkeypatch):
    problem = sc.generate(300, 50, rng=1)
    optimum = sc.solve(problem, tolerance=0).cost
    constant = Quota.constant
    monkeypatch.setattr(Quota, "constant", lambda *given: constant(*given) + 1e3 * optimum)
    with a_bug():
        result = sc.solve(problem, time_limit=1)
    assert result.lower_bound <= optimum * (1 + 1e-9) and result.plan is not None


def test_prices_that_are_not_numbers_give_no_bound():
    with pytest.raises(FloatingPointError):
        Quota.whole_fleet(EXAMPLE._model()).constant(np.array([math.nan]))


def test_a_period_that_a_plan_keeps_is_not_ruled_out(monkeypatch):
    monkeypatch.setattr(_period, "lone_sensor_laps", lambda *_: iter([1e9]))
    problem = DOCKS.replace(fleet=[sc.SensorType(10, 1, endurance=2000, recharge=300)])
    with a_bug():
        answer = sc.shortest_period(problem.replace(bases=[0], dwells=60), time_limit=2)
    assert not answer.proved and answer.lower_bound < answer.period


def test_a_kernels_invalid_plan_is_reported():
    too_long = Tours.of([0], [99], [0], [1], [60], range(60))
    assert plan_if_any(DOCKS, too_long) is None
    with a_bug():
        assert plan_of(DOCKS, too_long) is None
    with pytest.raises(sc.InputError, match="no tour serves POI 1"):
        plan_if_any(DOCKS, Tours.of([0], [1], [0], [1], [1], [0]))
