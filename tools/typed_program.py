"""A user's typed program, which mypy checks with the source. It is never run."""

from typing import assert_type

import sweepcov as sc


def written_for_paths(problem: sc.Problem) -> sc.Result:
    result = sc.solve(problem)
    assert_type(result.plan, sc.Plan | None)
    assert_type(sc.size_fleet(problem).problem, sc.Problem)
    assert_type(sc.shortest_period(problem).plan, sc.Plan | None)
    assert_type(sc.compare(problem), list[sc.Entry])
    results: list[sc.Result] = sc.solve_many([problem])
    sc.plot.convergence(results)
    sc.io.export(result, "plan.json")
    return sc.io.read_plan("plan.json")


def written_for_tours(problem: sc.TourProblem) -> None:
    result = sc.solve(problem)
    assert_type(result.plan, sc.TourPlan | None)
    assert_type(sc.size_fleet(problem).problem, sc.TourProblem)
    sc.plot.route_map(result)
    sc.check(result)
