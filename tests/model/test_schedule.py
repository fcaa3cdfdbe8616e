import numpy as np
import pytest

import sweepcov as sc
from sweepcov.model.arrays import ranges, runs_summed


def waits_from(schedule, size):
    """The longest time between two arrivals in a row, from the flights alone."""
    waits = np.zeros(size)
    for flight in schedule:
        for poi in set(flight.pois):
            times = [
                at for each, at in zip(flight.pois, flight.arrivals, strict=True) if each == poi
            ]
            waits[poi] = np.diff(times, append=times[0] + flight.every).max()
    return waits


def test_a_patrol_flies_out_and_back():
    problem = sc.Problem([0, 100, 300, 900], 60, [sc.SensorType(10, 2)], dwells=[1, 2, 3, 4])
    moving, parked = sc.Plan(problem, [(0, 0, 2), (0, 3, 3)]).schedule()
    assert moving == sc.Flight(0, 0, 68, 68, (0, 1, 2, 1), (0, 11, 33, 56), (False,) * 4)
    assert parked == sc.Flight(1, 0, 0, 0, (3,), (0,), (False,))


def test_a_sortie_starts_when_the_one_before_it_has_recharged():
    network = sc.Network([(0, 1, 100), (0, 2, 200), (2, 3, 50)])
    fleet = [sc.SensorType(10, None, endurance=70, recharge=30)]
    problem = sc.TourProblem(network, 100, fleet, pois=[1, 2, 3], bases=[0], dwells=5)
    schedule = sc.TourPlan(problem, [(0, 2, 0, [[0], [2, 1]])]).schedule()
    assert isinstance(schedule, sc.Schedule)
    assert list(schedule) == [
        sc.Flight(0, 0, 72.5, 25, (0,), (10,), (False,)),
        sc.Flight(0, 55, 72.5, 60, (2, 1), (25, 35), (False, False)),
    ]
    assert schedule[-1] == schedule[1] and schedule[:1] == [schedule[0]]
    with pytest.raises(IndexError):
        schedule[2]


@pytest.mark.parametrize("seed", range(5))
def test_the_flights_give_the_waits_of_the_plan(seed):
    rng = np.random.default_rng(seed)
    dwells = rng.choice([0, 3], 25)
    path = sc.Problem(np.sort(rng.random(25)) * 900, 70, [sc.SensorType(10, 4)], dwells=dwells)
    fleet = [sc.SensorType(10, None, endurance=120 if seed % 2 else None, recharge=40)]
    tours = sc.TourProblem(sc.Plane(rng.random((25, 2)) * 500), 150, fleet, dwells=dwells)
    for problem in (path, tours):
        plan = sc.solve(problem, "greedy").plan
        assert waits_from(plan.schedule(), 25) == pytest.approx(sc.check(plan).waits)


def test_a_schedule_works_nothing_out_until_it_is_asked():
    plan = sc.Plan(sc.Problem([0, 100], 60, [10]), [(0, 0, 1)])
    assert plan.schedule() is plan.schedule()
    assert not {"arrivals", "ground", "starts"} & vars(plan.schedule()).keys()


def test_a_long_run_does_not_round_the_next():
    sums = runs_summed(np.array([1e20, 1, 0.1, 0.2, 5]), np.array([0, 2, 4, 5]))
    assert sums.tolist() == [1e20, 1e20, 0.1, 0.1 + 0.2, 5]
    assert ranges(np.array([5, 0, 9]), np.array([2, 0, 3])).tolist() == [5, 6, 9, 10, 11]
