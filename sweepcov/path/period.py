"""The shortest period on a path, where the exact method decides each trial period."""

import numpy as np

from ..model.base import moved
from ..model.period import ANY_PERIOD, LEAST_PERIOD, PeriodRun, at_period, bisect_periods
from .exact import solve_exact
from .plan import Plan
from .run import Run, firsts_of
from .start import even_shares, fastest_first

_FIRST_SHARE = 1 / 8  # Of the time, for each trial. It doubles while trials run out of it.


def shorten_period_on_a_path(run: PeriodRun) -> None:
    seconds, was_cut_short = run.time_left, False

    def try_period(period: float) -> None:
        nonlocal was_cut_short
        trial = at_period(run.problem, period, lambda plan: moved(plan, run.problem))
        attempt = run.solve_inside(trial, solve_exact, seconds, kind=Run, tolerance=1)
        was_cut_short |= attempt.was_cut_short

    if run.plan is None:
        try_period(ANY_PERIOD)
    if run.plan is None:
        return
    run.advance([_evenly_shared(run)])
    seconds, was_cut_short = _FIRST_SHARE * run.time_left, True
    while was_cut_short:
        was_cut_short = False
        bisect_periods(run, try_period, LEAST_PERIOD, run.time_left)
        seconds *= 2


def _evenly_shared(run: PeriodRun) -> Plan | None:
    """A plan that shares the path among the whole fleet."""
    model = run.problem._model()
    if (patrols := even_shares(model, fastest_first(model))) is None:
        return None
    kinds, lasts = patrols
    return Plan(run.problem, np.column_stack([kinds, firsts_of(lasts), lasts]))
