"""The exact solver. docs/exact.md explains how it works and why its bound holds."""

from contextlib import suppress

import numpy as np

from ..._cpu import thread_count
from ..._types import Floats
from ...penalty import Linear, OnTime, Piecewise, Power
from ...problem import Problem
from .._run import Run, cost_of
from .._start import first_plan
from ._beam import search
from ._dual import Priced, Pricer
from ._incumbent import Incumbent, Settled
from ._node import Node
from ._polish import polish_cuts
from ._quota import Quota
from ._sample import sample_of
from ._smoothing import cool
from ._tree import Tree

_COARSE_NODES_A_PATROL = 24
_TYPES_FOR_CUTTING_PLANES = 64


def solve_exact(run: Run, threads: int | None = None) -> str:
    thread_count(threads)
    problem = _without_idle_periods(run.problem)
    if (patrols := first_plan(problem._model())[1]) is not None:
        run.offer(patrols)
    if run.plan is not None:
        run.report()
    try:
        with suppress(MemoryError):
            _solve(problem, Incumbent(run, problem))
    except Settled:
        return (
            "The fleet has too many sensor types for a proof: similar ones were merged, and "
            "the bound is the best that the merged fleet gives."
        )
    return "Stopped before a proof, which would need more memory than the search may use."


def _without_idle_periods(problem: Problem) -> Problem:
    """The same costs, but a POI whose lateness is free is never late, which spares many ties."""
    match problem.penalty:
        case OnTime():
            return problem
        case Piecewise(points):
            idle = (problem.weights == 0) | (points[-1][1] == 0)
        case Linear(rate) | Power(rate):
            idle = (problem.weights == 0) | (rate == 0)
    return (
        problem.replace(periods=np.where(idle, 1e300, problem.periods)) if idle.any() else problem
    )


def _solve(problem: Problem, best: Incumbent) -> None:
    """Plans and bounds go to `best`, which raises when they meet."""
    model = best.model
    if model.counts.sum() == 1:
        only = np.zeros(1, np.int32), np.array([model.size - 1], np.int32)
        best.prove(cost_of(model, only))

    def pass_on(priced: Priced) -> None:
        best.offer(priced.patrols)
        best.prove(priced.bound)

    guess = _guess_from_sample(problem, best)
    for stride in _strides(best):
        pricer = Pricer(model, stride, best.clock, best.typical_cost, pass_on)
        priced = _best_prices(best, pricer, *(guess or pricer.first_guess()))
        guess = priced.prices, priced.unit
        if stride > 1:
            Tree(best, priced).glance()
            if best.patrols is not None:
                best.offer(polish_cuts(model, best.patrols, best.clock))

    # Each tree rules out every plan within its graph's margin; then the margin grows.
    while True:
        margin = priced.margin
        widest = max(3 * margin, priced.unit / 3)
        if not Tree(best, priced).close(within_reach=priced.bound + widest):
            return
        needed = (best.target - priced.bound) * (1 + 1e-6) + 1e-12 * best.target
        priced = pricer.scan(priced.prices, min(needed, widest))
        if priced.margin <= margin:
            return


def _strides(best: Incumbent) -> list[int]:
    """Where patrols are long, coarse scans find the prices and a first bound far sooner."""
    strides = [1]
    if best.patrols is not None:
        while 4 * strides[0] * _COARSE_NODES_A_PATROL * len(best.patrols[0]) <= best.model.size:
            strides.insert(0, 4 * strides[0])
    return strides


def _guess_from_sample(problem: Problem, best: Incumbent) -> tuple[Floats, float] | None:
    # Without a plan, the sample might have none either, and then its prices would never settle.
    sample = None if best.patrols is None else sample_of(problem, best.model)
    if sample is None:
        return None
    pricer = Pricer(sample, 1, best.clock, best.typical_cost, lambda _: None)
    priced = pricer.climb(*pricer.first_guess(), tolerance=1e-4, rounds=4)
    return priced.prices, priced.unit


def _best_prices(best: Incumbent, pricer: Pricer, prices: Floats, unit: float) -> Priced:
    if best.model.types <= _TYPES_FOR_CUTTING_PLANES:
        return pricer.climb(prices, unit, best.tolerance)
    quota = Quota.whole_fleet(best.model)
    for priced, mixture in cool(pricer, quota, prices, unit):
        node = Node(priced.graph, quota, priced.prices, priced.bound, mixture=mixture, rounds=1)
        search(best, node, priced.graph, priced.unit)
    return priced
