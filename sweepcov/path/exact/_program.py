"""The dynamic program over the sensors used, from coarse nodes to every POI and from either end.

It has no duality gap, so it settles the problems whose penalties or ties defeat the Lagrangian
relaxation. But its states are the product of the counts, so it runs only as far as it keeps pace.
"""

import math
from functools import partial
from typing import NamedTuple

import numpy as np

from ..._core import Model
from ..._lib.clock import Clock
from ..._lib.threads import BackgroundJob
from ..._lib.types import Ints, Patrols
from ...model.penalty import OnTime, Piecewise, Power
from ..problem import Problem
from ..run import firsts_of
from . import _tuning
from ._incumbent import Incumbent
from ._kernels import Table
from ._polish import polish_cuts


class _Pass(NamedTuple):
    """One pass of the dynamic program: its stride, its nodes, and the work that it takes."""

    stride: int
    lows: Ints  # For each state, the span of nodes that can matter.
    highs: Ints
    work: float


class Program:
    """Runs the passes of the dynamic program in step with the relaxation."""

    def __init__(self, best: Incumbent, threads: int) -> None:
        self._best, self._threads = best, threads
        self._fleet, model = best.fleet, best.model
        # A plan under the best one's cost cannot use up a type that would cost that much alone.
        is_counted = (model.counts < model.size) & ((model.counts + 1) * model.costs < best.cost)
        self._counts = np.where(is_counted, model.counts, np.int32(0))
        states = math.exp(min(float(np.log1p(self._counts).sum()), 100))
        self._is_convex = _is_convex(self._fleet.problem)
        self._last: Table | None = None
        self._next: _Pass | None = None
        self._running: BackgroundJob[Table] | None = None
        self._since, self._is_mirrored, self._is_busy = best.clock.work, False, False
        stride = best.strides(_tuning.PROGRAM_NODES_A_PATROL)[0]
        sink = -(-model.size // stride)
        if max(states, model.types) * (sink + 1) <= _tuning.MOST_STATES:
            self._lengths = _row_lengths(model, best.target)
            lows = np.zeros(round(states), np.int32)
            self._plan(stride, lows, lows + sink)

    def keep_pace(self) -> None:
        """Start or finish each pass whose turn has come, by the work that the rest has done."""
        if self._is_busy:
            return
        while (step := self._next) is not None:
            spent = float(self._best.clock.work - self._since)
            if step.work <= self._head_start(step.stride):
                spent = math.inf
            if spent < _tuning.START_SHARE * step.work:
                return
            share = _tuning.WAIT_SHARE if self._is_convex else _tuning.WAIT_SHARE_UNLESS_CONVEX
            is_due = spent >= share * step.work
            self._start(step, in_background=not is_due and step.work > _tuning.WORTH_A_THREAD)
            if not is_due:
                return
            self._finish()

    def run_out(self) -> None:
        while self._next is not None:
            self._start(self._next, in_background=False)
            self._finish()

    def close(self) -> None:
        if self._running is not None:
            self._running.close()

    def _head_start(self, stride: int) -> float:
        """What the Lagrangian relaxation is sure to need."""
        model = self._fleet.model
        size = model.size / self._best.patrol_count
        if self._is_convex:
            row_work = model.types * (30 + 20 * math.sqrt(size / stride) + size / 4)
        else:
            row_work = 20 * float(self._lengths.sum()) / stride  # Nothing ends a row early.
        return _tuning.QUICK_PASS + _tuning.SCANS_A_PASS * row_work * model.size / stride

    def _start(self, step: _Pass, in_background: bool) -> None:
        if self._running is None:
            problem = self._fleet.problem
            model = self._fleet.model
            if self._is_mirrored:
                model = _mirrored(problem)._model(self._fleet.sensors)
            job = partial(self._filled, model, step, self._best.exact_target)
            self._running = BackgroundJob(
                job, self._best.clock, in_background and self._threads > 1
            )

    def _filled(self, model: Model, step: _Pass, cutoff: float, clock: Clock) -> Table:
        table = Table(
            model, step.stride, self._counts, step.lows, step.highs, not self._is_mirrored
        )
        table.fill(self._last, cutoff, clock)
        return table

    def _finish(self) -> None:
        assert self._running is not None
        best, model, self._is_busy = self._best, self._fleet.model, True
        self._last = table = self._running.result()
        self._running.close()
        self._running = self._next = None
        if (patrols := table.patrols()) is not None:
            patrols = _turned(patrols, model.size) if self._is_mirrored else patrols
            if table.stride > 1:
                patrols = polish_cuts(model, patrols, best.clock, finest=table.stride // 2)
            best.offer(patrols, self._fleet)
        best.prove(table.bound, "dynamic program")
        self._since, self._is_busy = best.clock.work, False
        self._is_mirrored = not self._is_mirrored
        if table.stride > 1:
            self._plan_after(table)

    def _plan_after(self, table: Table) -> None:
        """Each state has the sensors that its complement left, from the other end."""
        size, stride = self._fleet.model.size, table.stride // _tuning.STRIDE_RATIO
        firsts, lasts = (nodes[::-1] for nodes in table.live())
        lows = -(-(size - lasts * table.stride).clip(0) // stride)
        highs = -(-(size - (firsts - 1) * table.stride - 1).clip(max=size) // stride)
        self._plan(stride, lows.astype(np.int32), np.where(lasts < 0, -1, highs).astype(np.int32))

    def _plan(self, stride: int, lows: Ints, highs: Ints) -> None:
        spans = (highs - lows + 1).clip(0).astype(float)
        if spans.sum() > _tuning.MOST_STATES:
            return
        nodes = min(float(spans.sum()), self._fleet.model.size / stride)
        heads = np.minimum(self._lengths / stride, spans.max() / 2)
        work = spans.sum() * (heads / 10 + 20).sum() + 8 * nodes * heads.sum()
        self._next = _Pass(stride, lows, highs, float(work))


def _is_convex(problem: Problem) -> bool:
    """Whether a patrol's cost for each POI rises with its length, as the relaxation would have."""
    match problem.penalty:
        case OnTime():
            return True
        case Power(exponent=exponent) if exponent < 1:
            return False
        case Piecewise(points):
            latenesses, penalties = np.array([(0, 0), *(p for p in points if p[0] > 0)]).T
            if (np.diff(np.diff(penalties) / np.diff(latenesses)) < 0).any():
                return False
    return problem.charge == "per_poi"


def _row_lengths(model: Model, cutoff: float) -> Ints:
    """For each type, about how many POIs a patrol can hold and cost less than the cutoff."""
    sizes = np.unique(np.geomspace(1, model.size, 12).astype(np.int32))
    kinds = np.arange(model.types, dtype=np.int32).repeat(len(sizes))
    firsts = np.tile((model.size - sizes) // 2, model.types).astype(np.int32)
    costs = model.patrol_costs(kinds, firsts, firsts + np.tile(sizes, model.types) - 1)
    return np.asarray(
        sizes[(costs.reshape(model.types, -1) < cutoff).sum(axis=1).clip(max=len(sizes) - 1)]
    )


def _mirrored(problem: Problem) -> Problem:
    flipped = {
        name: getattr(problem, name)[::-1] for name in ("periods", "weights", "dwells", "delays")
    }
    return problem.replace(positions=-problem.positions[::-1], names=None, survey=None, **flipped)


def _turned(patrols: Patrols, size: int) -> Patrols:
    kinds, lasts = patrols
    return kinds[::-1].copy(), (size - 1 - firsts_of(lasts))[::-1].copy()
