"""The exact solver for a path. docs/exact.md explains how it works and why its bound holds."""

from contextlib import closing, suppress

import numpy as np

from ..._lib.clock import TimeUp
from ..._lib.cpu import thread_count
from ...model.penalty import Linear, OnTime, Piecewise, Power
from ...model.run import Proved
from ..plan import Plan
from ..problem import Problem
from ..run import Run, cost_of, firsts_of
from ..start import first_plan
from . import _tuning
from ._incumbent import Incumbent, Refuted
from ._kernels import balanced
from ._lagrangian import relax_and_branch
from ._program import Program
from ._rival import GreedyRival


def solve_exact(run: Run, threads: int | None = None, use_all_time: bool = False) -> str:
    """A path is searched until it is proved, so it uses all the time that it needs anyway."""
    cores = thread_count(threads)
    problem = _without_idle_periods(run.problem)
    if (patrols := first_plan(problem._model())[1]) is not None:
        run.offer(patrols)
    if run.plan is not None:
        run.report()

    reason = ""
    with closing(GreedyRival(run, cores)) as greedy:
        try:
            reason = _search(run, problem, cores, greedy)
        except Proved:
            pass
        except TimeUp:
            greedy.hurry()
            raise
        except MemoryError:
            reason = "there is not enough memory"
        except FloatingPointError:
            reason = "the prices on the sensors are too large to compute with"
        with suppress(TimeUp):
            greedy.finish()
            _balance(run)
    return f"Stopped before a proof: {reason}."


def _without_idle_periods(problem: Problem) -> Problem:
    """The same costs, but a POI whose lateness is free is never late, which spares many ties."""
    match problem.penalty:
        case OnTime():
            return problem
        case Piecewise(points):
            idle = (problem.weights == 0) | (points[-1][1] == 0)
        case Linear(rate) | Power(rate):
            idle = (problem.weights == 0) | (rate == 0)
    if not idle.any():
        return problem
    return problem.replace(periods=np.where(idle, 1e300, problem.periods))


def _search(run: Run, problem: Problem, threads: int, greedy: GreedyRival) -> str:
    """Raises `Proved`, or returns why it could not."""
    best = Incumbent(run, problem, threads)
    model = best.model
    if model.counts.sum() == 1:
        only = np.zeros(1, np.int32), np.array([model.size - 1], np.int32)
        best.offer(only)
        best.prove(cost_of(model, only), "lone sensor")
    with closing(Program(best, threads)) as program:
        best.pacers += [greedy.keep_pace, program.keep_pace]
        reason = "a bound was false"
        with suppress(Refuted):
            program.keep_pace()
            reason = relax_and_branch(best)
        with suppress(Refuted):
            program.run_out()
    return reason


def _balance(run: Run) -> None:
    """Ties among late patrols may add up to a hair more, and are then left as they were."""
    if (plan := run.plan) is None or len(plan) == 1:
        return
    for moves_late in (True, False):
        lasts = balanced(
            run.model,
            plan.sensor_types,
            plan.lasts,
            precision=_tuning.BALANCE_PRECISION,
            sweeps=_tuning.BALANCE_SWEEPS,
            moves_late=moves_late,
            clock=run.clock,
        )
        if np.array_equal(lasts, plan.lasts):
            return
        if cost_of(run.model, (plan.sensor_types, lasts)) <= plan.cost:
            run.plan = Plan(
                run.problem, np.column_stack([plan.sensor_types, firsts_of(lasts), lasts])
            )
            return
