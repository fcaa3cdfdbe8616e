"""General solvers, each in a process of its own.

But for ILP-2, they solve the flow form with patrols cut to 12 POIs.
A peer's time is that of its solver call alone; building its model is free.
"""

import multiprocessing
import time

import numpy as np
from recompute import patrol_costs
from scipy.optimize import Bounds, LinearConstraint, milp
from scipy.sparse import csr_array

LONGEST = 12


def arcs_of(problem, longest=LONGEST):
    kinds, firsts, extra = np.indices((len(problem.fleet), len(problem), longest)).reshape(3, -1)
    arcs = np.column_stack([kinds, firsts, firsts + extra])[firsts + extra < len(problem)]
    return arcs, patrol_costs(problem, *arcs.T)


def highs(problem, tolerance, cap):
    arcs, costs = arcs_of(problem)
    rows = np.concatenate([arcs[:, 1], arcs[:, 2] + 1])
    matrix = csr_array(
        (np.repeat([1.0, -1.0], len(arcs)), (rows, np.tile(np.arange(len(arcs)), 2)))
    )
    balance = [1, *[0] * (len(problem) - 1), -1]
    return run_highs(
        problem, arcs, costs, LinearConstraint(matrix, balance, balance), tolerance, cap
    )


def ilp2(problem, tolerance, cap):
    """The paper's covering program, with every stretch and its cost as they come."""
    arcs, costs = arcs_of(problem, longest=len(problem))
    pois = np.arange(len(problem))[:, None]
    covers = csr_array(((arcs[:, 1] <= pois) & (pois <= arcs[:, 2])).astype(float))
    seconds, proved, chosen = run_highs(
        problem, arcs, costs, LinearConstraint(covers, 1), tolerance, cap
    )
    if chosen is not None:
        chosen = chosen[np.argsort(chosen[:, 1])]
        chosen = chosen[np.diff(np.maximum.accumulate(chosen[:, 2]), prepend=-1) > 0]
        chosen[1:, 1] = chosen[:-1, 2] + 1
    return seconds, proved, chosen


def run_highs(problem, arcs, costs, serves_all, tolerance, cap):
    of_kind = csr_array((np.ones(len(arcs)), (arcs[:, 0], np.arange(len(arcs)))))
    constraints = [
        serves_all,
        LinearConstraint(of_kind, 0, [sensor.count for sensor in problem.fleet]),
    ]
    options = {"mip_rel_gap": tolerance, "time_limit": cap}
    started = time.perf_counter()
    result = milp(
        costs, integrality=1, bounds=Bounds(0, 1), constraints=constraints, options=options
    )
    seconds = time.perf_counter() - started
    return seconds, result.status == 0, None if result.x is None else arcs[result.x > 0.5]


def cp_sat(problem, tolerance, cap):
    from ortools.sat.python import cp_model

    arcs, costs = arcs_of(problem)
    model = cp_model.CpModel()
    chosen = [model.new_bool_var("") for _ in arcs]
    leaving, entering = ([[] for _ in range(len(problem) + 1)] for _ in range(2))
    of_kind = [[] for _ in problem.fleet]
    for (kind, first, last), variable in zip(arcs.tolist(), chosen, strict=True):
        for group in (leaving[first], entering[last + 1], of_kind[kind]):
            group.append(variable)
    for node in range(len(problem)):
        model.add(sum(leaving[node]) - sum(entering[node]) == int(node == 0))
    for variables, sensor in zip(of_kind, problem.fleet, strict=True):
        model.add(sum(variables) <= sensor.count)
    model.minimize(
        cp_model.LinearExpr.weighted_sum(chosen, (costs * 1e6).round().astype(int).tolist())
    )
    solver = cp_model.CpSolver()
    solver.parameters.max_time_in_seconds = cap
    solver.parameters.relative_gap_limit = tolerance
    status = solver.solve(model)
    found = status in (cp_model.OPTIMAL, cp_model.FEASIBLE)
    patrols = arcs[[solver.boolean_value(variable) for variable in chosen]] if found else None
    return solver.wall_time, status == cp_model.OPTIMAL, patrols


def in_own_process(function, *arguments, timeout):
    """The function's result, or None if it had to be killed."""
    with multiprocessing.get_context("spawn").Pool(1) as pool:
        try:
            return pool.apply_async(function, arguments).get(timeout)
        except multiprocessing.TimeoutError:
            return None


def capped(peer, problem, tolerance, cap):
    """Seconds (at most `cap`), whether it proved its plan, and the plan if there is one."""
    answer = in_own_process(peer, problem, tolerance, cap, timeout=cap + 15)
    seconds, proved, patrols = answer or (cap, False, None)
    return min(seconds, cap), proved, patrols
