"""The paper's integer programs, ILP-1 and ILP-2, on `scipy.optimize.milp`."""

import math
import time

import numpy as np

from ..._lib import checks
from ..._lib.clock import TimeUp
from ..._lib.spelling import option
from ..run import Run
from ..start import first_plan
from ._child import solve_in_child
from ._programs import FORMULATIONS, patrols_of

_OPTIMAL, _LIMIT, _INFEASIBLE = 0, 1, 2

# HiGHS's tolerances are absolute, about 1e-6. Costs are scaled to put the best known plan near
# _CEILING, and a proof is believed only for a plan that still costs _TRUSTED on that scale.
_CEILING = 2.0**21
_TRUSTED = 2.0**17
_ABSOLUTE_ERROR = 1e-6


def solve_milp(run: Run, formulation: str = "flow") -> str:
    checks.choice(formulation, option("formulation"), FORMULATIONS)
    known = min(run.cost, first_plan(run.model)[0])
    ceiling = min(known, run.model.worst_cost())
    while True:
        program = FORMULATIONS[formulation](run, ceiling)
        unit = ceiling or float(program.costs[program.costs > 0].min(initial=1))
        scale = 2.0 ** min(math.floor(math.log2(_CEILING) - math.log2(unit)), 1000)
        # A column dearer than a whole plan is never chosen, however much dearer it is.
        costs = np.minimum(program.costs, 2 * unit) * scale
        seconds = run.clock.deadline - time.perf_counter()
        answer = solve_in_child(program, costs, run.tolerance / 2, seconds, run.clock)

        if answer["chosen"] is not None:
            patrols = patrols_of(program, answer["chosen"])
            if patrols[1][-1] == run.model.size - 1:
                run.offer(patrols)
        trusted = not 0 < run.cost * scale < _TRUSTED
        if answer["status"] == _INFEASIBLE and known == math.inf:
            # The model is well formed by construction, so this status has its other meaning.
            run.raise_bound(math.inf, "HiGHS")
        elif answer["bound"] is not None and trusted:
            run.raise_bound((answer["bound"] - _ABSOLUTE_ERROR) / scale, "HiGHS")
        run.report()
        if answer["status"] == _LIMIT:
            raise TimeUp
        if answer["status"] != _OPTIMAL or trusted or not run.cost < ceiling:
            return f"HiGHS stopped: {answer['message']}"
        known = ceiling = run.cost
