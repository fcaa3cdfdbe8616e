import threading
from concurrent.futures import ThreadPoolExecutor

import pytest
from tour_problems import DRONE, FEEDER

import sweepcov as sc

PROBLEMS = [sc.generate(pois, pois // 6) for pois in (200, 30, 120, 60, 60)]


def plans(**options):
    return [result.plan for result in sc.solve_many(PROBLEMS, "ga", generations=20, **options)]


def test_results_come_in_order_each_with_its_own_seed():
    found = plans()
    assert [len(plan.problem) for plan in found] == [200, 30, 120, 60, 60]
    assert found[3] != found[4]
    assert found == plans(executor=ThreadPoolExecutor(1)) != plans(rng=1)


def test_a_seed_for_each_problem_is_the_seed_of_solve():
    alone = [sc.solve(p, "ga", generations=20, rng=seed).plan for seed, p in enumerate(PROBLEMS)]
    assert plans(rng=range(5)) == alone


def test_one_failure_does_not_lose_the_rest():
    arrived = {}
    problems = [PROBLEMS[1], sc.generate(5000, 9), "not a problem", PROBLEMS[1]]
    results = sc.solve_many(problems, "milp", on_result=arrived.__setitem__)
    assert [result.status for result in results] == ["optimal", "unknown", "unknown", "optimal"]
    assert isinstance(results[1].error, sc.InputError) and "too large" in results[1].message
    assert [arrived[index] for index in range(4)] == results


def test_a_mistake_in_the_call_is_raised_at_once():
    with pytest.raises(TypeError, match="no setting 'cooling'"):
        sc.solve_many(PROBLEMS, cooling=0.5)
    with pytest.raises(sc.InputError, match="2 seeds"):
        sc.solve_many(PROBLEMS, rng=[1, 2])


def test_annealing_starts_no_threads_of_its_own(monkeypatch):
    started, start = [], threading.Thread.start
    monkeypatch.setattr(threading.Thread, "start", lambda self: (started.append(self), start(self)))
    with ThreadPoolExecutor(1) as pool:
        sc.solve_many(PROBLEMS, "gasa", generations=2, executor=pool)
    assert len(started) == 1


def test_a_dask_cluster_gives_the_same_results():
    from distributed import Client, LocalCluster

    cluster = LocalCluster(
        n_workers=2,
        threads_per_worker=1,
        host="127.0.0.1",
        dashboard_address=None,
        scheduler_kwargs={"dashboard_address": "127.0.0.1:0"},
    )
    with cluster, Client(cluster) as client:
        assert plans(executor=client.get_executor(pure=False)) == plans()
        mixed = sc.solve_many([None, PROBLEMS[0]], executor=client.get_executor(pure=False))
    assert [result.status for result in mixed] == ["unknown", "optimal"]


def test_paths_and_tours_in_one_batch():
    problems = [sc.TourProblem(FEEDER, 220, [DRONE]), sc.generate(20, 4)]
    tours, path = sc.solve_many(problems)
    assert (tours.cost, path.plan) == (2, sc.solve(problems[1]).plan)
    refused, _ = sc.solve_many(problems, "ga", generations=2)
    assert isinstance(refused.error, sc.InputError)
