"""What `solve` promises for tours."""

import math
import re
import subprocess
import sys
from dataclasses import replace

import numpy as np
import pytest
import tour_oracle
from problems import varied
from tour_problems import DOCKED, DRONE, FEEDER, feeder, larger, mixed, on_time, scattered

import sweepcov as sc
from sweepcov.tours.solver import _tuning


def ring(size, length):
    return sc.Network([(place, (place + 1) % size, length) for place in range(size)])


def test_one_cycle_with_a_team_and_then_two_sorties_from_a_base():
    free = sc.solve(on_time(FEEDER, 220))
    assert (free.status, free.cost) == ("optimal", 2)
    docked = sc.solve(on_time(FEEDER, 220, DOCKED, bases=[1]))
    assert (docked.status, docked.cost) == ("optimal", 3)
    assert docked.plan.bases.tolist() == [1] and docked.plan.sortie_times.max() <= 300


def test_sensors_circle_a_ring():
    result = sc.solve(on_time(ring(140, 50), 180))
    assert (result.status, result.cost, len(result.plan)) == ("optimal", 4, 1)


def test_tours_nest_where_patrols_cannot():
    periods = np.where(np.arange(201) % 10 == 0, 60, 3600)
    path = sc.Problem(np.arange(201) * 100, periods, [DRONE], penalty=sc.OnTime())
    result = sc.solve(sc.TourProblem.from_path(path))
    assert (sc.solve(path.replace(revisit="round_trip")).cost, result.cost) == (41, 23)
    assert result.status == "optimal"


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(8))
def test_on_a_line_tours_are_never_dearer_than_patrols(seed):
    path = varied(seed, 40, 5).replace(dwells=0, revisit="round_trip")
    result = sc.solve(sc.TourProblem.from_path(path), callback=stop_after_bounds_and_starts())
    assert result.cost <= sc.solve(path, tolerance=0).cost * (1 + 1e-9)


def stop_after_bounds_and_starts(reports=6):
    def callback(result):
        if len(result.history) >= reports:
            raise StopIteration

    return callback


@pytest.mark.parametrize("seed", range(16))
def test_larger_problems_with_every_option(seed):
    problem = larger(seed, 30)
    result, greedy = sc.solve(problem, time_limit=1), sc.solve(problem, "greedy")
    assert result.lower_bound <= min(result.cost, greedy.cost) * (1 + 1e-9)
    for each in (result, greedy):
        if each.plan is not None:
            assert each.cost == pytest.approx(tour_oracle.plan_cost(problem, each.plan))
            assert sc.check(each).faults == ()


@pytest.mark.parametrize("dwell", [0, 5])
@pytest.mark.parametrize("space", [feeder(20_000), ring(20_000, 97)], ids=["tree", "ring"])
def test_large_trees_and_rings_are_proved(space, dwell):
    result = sc.solve(on_time(space, 900, dwells=dwell))
    assert result.status == "optimal" and sc.check(result).ok


def test_docks_are_proved_fewest_where_only_reach_limits_the_plan():
    sensor = replace(DOCKED, endurance=500)
    result = sc.solve(on_time(feeder(600), 1e7, sensor))
    assert result.status == "optimal" and result.cost == len(result.plan.bases) > 3


@pytest.mark.slow
def test_a_mesh_too_large_for_a_table_of_distances():
    places = np.arange(56 * 56).reshape(56, 56)
    ends = [(rows[:, :-1].ravel(), rows[:, 1:].ravel()) for rows in (places, places.T)]
    grid = sc.Network(np.column_stack([*np.hstack(ends), np.full(2 * 56 * 55, 100)]))
    result = sc.solve(on_time(grid, 3300), tolerance=0.3)
    assert result.lower_bound <= 10 <= result.cost and sc.check(result).ok


@pytest.mark.parametrize(
    "problem",
    [
        on_time(scattered(40), mixed(40, 240)),
        on_time(feeder(40), 900, DOCKED, dwells=20),
        sc.TourProblem(feeder(30), 60, [sc.SensorType(8, 2), sc.SensorType(12, 2, 1.5)]),
    ],
    ids=["plane", "docks", "short fleet"],
)
def test_it_stops_by_itself_with_one_plan_on_any_number_of_threads(problem):
    one, two = (sc.solve(problem, threads=n, rng=3, time_limit=None, tolerance=0) for n in (1, 2))
    assert (one.plan, one.lower_bound) == (two.plan, two.lower_bound)


@pytest.mark.parametrize("method", ["exact", "greedy"])
def test_tours_and_sorties_come_in_the_order_of_their_lowest_poi(method):
    pois = np.random.default_rng(0).permutation(40)
    problem = on_time(feeder(40), 1500, DOCKED, pois=pois, dwells=40)
    plan = sc.solve(problem, method, time_limit=1).plan
    lowest = [[min(sortie) for sortie in tour.sorties] for tour in plan]
    assert 1 < len(lowest) < sum(map(len, lowest))
    assert lowest == sorted(map(sorted, lowest))


def test_sorties_are_packed_into_the_fewest_that_were_planted():
    """Five loops from one base, each of which takes all but 1% of the endurance."""
    rng = np.random.default_rng(3)
    loops = []
    for petal in range(5):
        circle = 1 - np.exp(1j * np.sort(rng.uniform(0.3, 6, 16)))
        length = np.abs(np.diff(np.pad(circle, 1))).sum()
        loops.append(circle * np.exp(0.4j * np.pi * petal) * 9900 / length)
    points = np.append(0, rng.permutation(np.concatenate(loops)))
    space = sc.Plane(np.column_stack([points.real, points.imag]))
    sensor = replace(DRONE, endurance=10_000 / DRONE.speed, recharge=1e6)

    def stop_at_five(result):
        if result.cost <= 5:
            raise StopIteration

    problem = on_time(space, 1e6 + sensor.endurance, sensor, pois=range(1, 81), bases=[0])
    result = sc.solve(problem, callback=stop_at_five)
    assert result.cost <= 5 and sc.check(result).ok


def test_a_search_says_whether_more_time_may_help_and_can_use_it_all(monkeypatch):
    problem = on_time(scattered(60), mixed(60, 60))
    monkeypatch.setattr(_tuning, "PATIENCE", 1)
    monkeypatch.setattr(_tuning, "LONGEST_WAIT", 1e7)
    monkeypatch.setattr(_tuning, "NEAR_WAIT", 0)
    stalled = sc.solve(problem)
    assert stalled.status == "feasible" and "More time is unlikely to help" in stalled.message
    monkeypatch.setattr(_tuning, "MOST_WORK", 1)
    assert "More time may help: give use_all_time=True" in sc.solve(problem).message
    assert "time limit" in sc.solve(problem, time_limit=1, use_all_time=True).message


def test_fewer_bases_then_slack_then_travel():
    line = sc.Network([(0, 1, 1000), (1, 2, 1000), (2, 3, 1000)])
    shared = sc.solve(on_time(line, 300, replace(DOCKED, endurance=500, recharge=0)))
    assert (shared.cost, len(shared.plan.bases)) == (2, 1)

    even = sc.solve(on_time(sc.Network([(n, n + 1, 100) for n in range(199)]), 3900))
    assert even.cost == 2 and even.plan.waits.max() == pytest.approx(1990, rel=0.01)

    square = sc.solve(on_time(sc.Plane([(0, 0), (1, 1), (0, 1), (1, 0)]), 1e6))
    assert square.plan.lengths.tolist() == [4]


@pytest.mark.parametrize("method", ["exact", "greedy"])
@pytest.mark.parametrize("time_limit", [0, 0.3])
def test_initial_is_never_made_worse(method, time_limit):
    problem = on_time(feeder(60), mixed(60, 400))
    best = sc.solve(problem)
    for initial in (best, best.plan, list(best.plan)):
        assert sc.solve(problem, method, initial=initial, time_limit=time_limit).cost == best.cost


def test_a_path_plan_can_start_its_tours():
    path = sc.generate(60, 10).replace(revisit="round_trip")
    patrols = sc.solve(path)
    tours = sc.solve(sc.TourProblem.from_path(path), initial=patrols, time_limit=0)
    assert tours.cost <= patrols.cost * (1 + 1e-9)


def test_the_callback_sees_progress_and_can_stop_the_run():
    result = sc.solve(
        on_time(scattered(300), mixed(300, 400)), callback=stop_after_bounds_and_starts(3)
    )
    _, costs, bounds = np.array(result.history).T
    assert result.message == "Stopped by the callback." and len(costs) == 3
    assert (np.diff(costs) <= 0).all() and (np.diff(bounds) >= 0).all()


@pytest.mark.parametrize("threads", [1, 2])
def test_the_time_limit_leaves_a_plan(threads):
    problem = on_time(scattered(20_000), mixed(20_000, 7200), DOCKED)
    result = sc.solve(problem, time_limit=0.3, threads=threads)
    assert "time limit" in result.message and sc.check(result).ok


def test_pois_out_of_reach_are_named_with_an_endurance_that_works():
    sensor = replace(DOCKED, endurance=100, name="quad")
    problem = on_time(FEEDER, 1e4, sensor, bases=[1], names="West Tee Pump Mast".split())
    for method in ("exact", "greedy"):
        result = sc.solve(problem, method)
        assert result.status == "infeasible"
        assert "No base can reach 2 POIs: Mast, West" in result.message
        assert "an endurance of 184 would" in result.message
    assert sc.solve(problem.replace(fleet=[replace(sensor, endurance=184)])).status == "optimal"


def test_a_part_with_no_base_is_named():
    result = sc.solve(on_time(sc.Network([(0, 1, 5), (2, 3, 5)]), 9, bases=[0]))
    assert "No base is in the same part of the network as 2 POIs: POI 2, POI 3" in result.message


@pytest.mark.parametrize("space", [FEEDER, feeder(200), scattered(200)], ids=repr)
def test_a_short_fleet_is_told_how_many_more_would_do(space):
    result = sc.solve(on_time(space, 100, sc.SensorType(10, 1, name="quad")))
    assert result.status == "infeasible"
    more = int(re.search(r"(\d+) more sensors? of type quad would do", result.message)[1])
    assert sc.solve(on_time(space, 100, sc.SensorType(10, 1 + more)), tolerance=1).plan


@pytest.mark.parametrize("method", ["milp", "ga", "gasa"])
def test_a_method_for_paths_says_so(method):
    with pytest.raises(sc.InputError, match=f'"{method}" plans only paths; for tours, use method='):
        sc.solve(on_time(FEEDER, 220), method)


HUGE = 1e12
EXTREMES = {
    "one place": (on_time(sc.Plane([(0, 0)]), 1, pois=[0] * 2000), 1),
    "no edges": (on_time(sc.Network([], places=500), 1), 500),
    "no lengths": (on_time(sc.Network([(n, n + 1, 0) for n in range(50)]), 1, dwells=0.25), 13),
    "a star": (on_time(sc.Network([(0, n, 50) for n in range(1, 3000)]), 100), 300),
    "far out": (on_time(sc.Plane([(1e9 + n, 1e9) for n in range(10)]), 0.8), 2),
    "a huge team": (on_time(FEEDER, 1 / HUGE, bases=[0], pois=[1]), 170 * HUGE),
    "free sensors": (on_time(scattered(30), 10, sc.SensorType(10, None, cost=0)), 0),
    "no weight": (sc.TourProblem(scattered(30), 1, [sc.SensorType(1, 9)], weights=0), 1),
    "no reach": (on_time(scattered(30), 99, sc.SensorType(1, None, max_length=0)), 30),
    "a billion": (on_time(ring(30, 100), 100, sc.SensorType(10, 10**9)), 3),
}


@pytest.mark.parametrize(("problem", "optimum"), EXTREMES.values(), ids=EXTREMES)
def test_extreme_input(problem, optimum):
    result, greedy = sc.solve(problem), sc.solve(problem, "greedy")
    assert result.status == "optimal" and result.cost == pytest.approx(optimum, rel=2e-9)
    assert sc.check(result).ok and sc.check(greedy).ok and greedy.cost < math.inf


def test_solving_needs_only_numpy_and_scipy_and_prints_nothing():
    script = """
import sys, sweepcov as sc
sc.solve(sc.TourProblem(sc.Plane([(n * n % 17, n) for n in range(20)]), 9, [5, 5]), time_limit=1)
assert not {"rich", "matplotlib", "shapely", "networkx"} & set(sys.modules)
"""
    run = subprocess.run([sys.executable, "-P", "-c", script], capture_output=True, text=True)
    assert (run.returncode, run.stdout, run.stderr) == (0, "", "")
