"""How far a run has come: its status, its gap, and the entries of its history."""

import math
from typing import Literal, NamedTuple

Status = Literal["optimal", "feasible", "infeasible", "unknown"]
StopReason = Literal["proved", "finished", "time_limit", "callback"]


class Progress(NamedTuple):
    """One entry in the history of a run.

    Attributes
    ----------
    runtime
        Seconds since the run began.
    cost
        That of the best plan so far; infinite if there was none.
    lower_bound
        The best bound so far.
    """

    runtime: float
    cost: float
    lower_bound: float


def relative_gap(cost: float, lower_bound: float) -> float:
    if math.isinf(cost):
        return math.inf
    return (cost - lower_bound) / cost if cost > lower_bound else 0.0
