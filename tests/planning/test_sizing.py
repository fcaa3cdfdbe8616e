import dataclasses
import math
from dataclasses import replace

import numpy as np
import oracle
import pytest
from hypothesis import given, settings
from problems import problems
from tour_problems import DOCKED, FEEDER, scattered

import sweepcov as sc
from sweepcov._lib.clock import TimeUp
from sweepcov.path import period
from sweepcov.path.exact import solve_exact
from sweepcov.planning import Planner


def with_count(problem, count):
    first, *others = problem.fleet
    return problem.replace(fleet=[dataclasses.replace(first, count=count), *others])


@settings(max_examples=60)
@given(problems(most=8))
def test_sizing_matches_exhaustive_search(problem):
    sizing = sc.size_fleet(problem, 0, tolerance=0)
    for size in sizing.sizes:
        assert size.cost == pytest.approx(oracle.optimum(with_count(problem, size.available)))
    punctual, fewest = problem.replace(penalty=sc.OnTime()), sizing.fewest_on_time
    assert sizing.proved and oracle.optimum(with_count(punctual, fewest)) < math.inf
    if fewest > (len(problem.fleet) == 1):
        assert oracle.optimum(with_count(punctual, fewest - 1)) == math.inf


@settings(max_examples=60)
@given(problems(most=8))
def test_the_shortest_period_works_and_a_shorter_does_not(problem):
    answer = sc.shortest_period(problem)

    def holds(period):
        return oracle.optimum(problem.replace(periods=period, penalty=sc.OnTime())) < math.inf

    assert answer.proved
    if answer.plan is None:
        assert not holds(1e9)
    else:
        assert answer.plan.late_pois == 0 and holds(answer.period + 1e-9)
        assert answer.period == 0 or not holds(answer.period * (1 - 1e-5))


def test_a_long_range_is_sampled_around_the_answer():
    fleet = [sc.SensorType(5, 1), sc.SensorType(10, 3, name="quad")]
    sizing = sc.size_fleet(sc.Problem(np.arange(401) * 100, 20, fleet), "quad", samples=6)
    counts = [size.available for size in sizing.sizes]
    assert sizing.fewest_on_time == 200 and {0, 3, 199, 200} <= set(counts) and len(counts) <= 9
    assert [size.late_pois == 0 for size in sizing.sizes] == [count >= 200 for count in counts]


def test_several_types_need_a_choice():
    with pytest.raises(sc.InputError, match="index from 0 to 1"):
        sc.size_fleet(sc.generate(20, 4, types=2))


def test_compare_measures_from_the_proved_bound_and_survives_a_refusal():
    exact, milp, greedy = sc.compare(
        sc.generate(4000, 6), ["exact", "milp", "greedy"], time_limit=60
    )
    assert milp.result is None and "too large" in milp.message
    assert greedy.excess == pytest.approx(greedy.result.cost / exact.result.lower_bound - 1)
    assert 0 <= exact.excess < greedy.excess


def test_sizing_a_fleet_for_tours():
    problem = sc.TourProblem(FEEDER, 220, [replace(DOCKED, count=1)], bases=[1])
    sizing = sc.size_fleet(problem)
    assert (sizing.fewest_on_time, sizing.proved) == (3, True)
    assert [(size.available, size.used) for size in sizing.sizes] == [
        (1, 1),
        (2, 2),
        (3, 3),
        (4, 3),
    ]
    assert sizing.sizes[0].cost == sc.solve(problem).cost


@pytest.mark.parametrize(
    ("space", "sensor", "period"),
    [
        (FEEDER, sc.SensorType(10, 1), 434),
        (FEEDER, sc.SensorType(10, 4), 0),
        (sc.Network([(n, (n + 1) % 200, 50) for n in range(200)]), sc.SensorType(10, 4), 250),
        (FEEDER, replace(DOCKED, count=1), 634),
    ],
)
def test_the_shortest_period_on_tours(space, sensor, period):
    answer = sc.shortest_period(sc.TourProblem(space, 1, [sensor]))
    assert answer.proved and answer.period == pytest.approx(period) == answer.plan.waits.max()
    assert sc.check(answer.plan).ok


def test_an_unproved_shortest_period_has_a_true_floor():
    problem = sc.TourProblem(scattered(10), 1, [sc.SensorType(10, 3)], penalty=sc.OnTime())
    answer = sc.shortest_period(problem)
    assert sc.solve(problem.replace(periods=answer.lower_bound)).status == "infeasible"
    assert sc.solve(problem.replace(periods=answer.period)).status == "optimal"


def test_a_trial_that_runs_out_of_time_is_tried_again(monkeypatch):
    problem, limits = sc.generate(60, 9, types=3), []
    answer = sc.shortest_period(problem)

    def slow_to_refute(run):
        limits.append(run.time_limit)
        if run.time_limit < 15 and sc.solve(run.problem).plan is None:
            raise TimeUp
        return solve_exact(run)

    monkeypatch.setattr(period, "solve_exact", slow_to_refute)
    again = sc.shortest_period(problem, time_limit=80)
    assert min(limits) < 15 and again.proved and again.period == pytest.approx(answer.period)


def test_counts_that_ran_out_of_time_get_what_the_others_left(monkeypatch):
    problem, tried = sc.generate(200, 30, types=2), set()
    expected = sc.size_fleet(problem, 0, samples=4)

    def no_time_at_first(planner, sized, seconds, *rest, **options):
        seconds *= sized.fleet in tried
        tried.add(sized.fleet)
        return solve(planner, sized, seconds, *rest, **options)

    solve = Planner.solve
    monkeypatch.setattr(Planner, "solve", no_time_at_first)
    sizing = sc.size_fleet(problem, 0, samples=4, time_limit=300)
    assert sizing.proved and {size.status for size in sizing.sizes} == {"optimal"}
    costs = [[size.cost for size in each.sizes] for each in (sizing, expected)]
    assert costs[0] == pytest.approx(costs[1], rel=1e-4)


@pytest.mark.parametrize(
    "fleet",
    [
        [sc.SensorType(10, 20)],
        [sc.SensorType(10, 10), sc.SensorType(14, 10)],
        [sc.SensorType(10, 20, endurance=900, recharge=300)],
    ],
)
def test_with_no_time_the_shortest_period_still_uses_the_whole_fleet(fleet):
    problem = sc.TourProblem(scattered(600), 400, fleet)
    answer = sc.shortest_period(problem, time_limit=0)
    assert answer.plan.sensors_used >= 19 and answer.plan.waits.max() == answer.period
    assert sc.check(answer.plan).ok and answer.plan.late_pois == 0


def test_and_so_it_does_on_a_path():
    problem = sc.Problem(range(0, 30_000, 10), 200, [sc.SensorType(10, 20)])
    assert sc.shortest_period(problem, time_limit=0).period == 298


def test_with_no_time_each_size_still_uses_its_sensors(monkeypatch):
    # A slow machine would otherwise leave some sizes out, to keep the time limit.
    monkeypatch.setattr("sweepcov.planning._planner.OVERTIME", 60)
    monkeypatch.setattr("sweepcov.model.run.OVERTIME", 60)
    problem = sc.TourProblem(scattered(600), 200, [sc.SensorType(10, 20)])
    late = [size for size in sc.size_fleet(problem, time_limit=0).sizes if size.late_pois != 0]
    assert len(late) > 8 and all(size.used == size.available for size in late)
