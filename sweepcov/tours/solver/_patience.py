"""When a search gives up. It goes by counted work, so that it is the same on every machine."""

from . import _tuning
from ._run import TourRun
from .bounds import Bounds


class Patience:
    """A search may go on without a gain for some rounds, or for as long as its last gain took."""

    def __init__(self, run: TourRun, bounds: Bounds, rounds: int, effort: float) -> None:
        self._run, self._bounds, self._rounds, self._effort = run, bounds, rounds * effort, effort
        self._cost, self._ascended = run.cost, 0.0
        self._spent = self._idle = self._idle_rounds = self._idle_bounds = 0

    def note(self, work: int) -> None:
        """After each round."""
        self._spent += work
        self._idle, self._idle_rounds = self._idle + work, self._idle_rounds + 1
        self._idle_bounds += work
        if self._run.cost < self._cost * (1 - _tuning.LEAST_GAIN * self._run.share_of_tours):
            self._cost, self._idle, self._idle_rounds = self._run.cost, 0, 0
        scale = min(self._run.cost, 2 * self._bounds.proved) * self._run.share_of_tours
        if self._bounds.ascended > self._ascended + _tuning.LEAST_ASCENT * scale:
            self._ascended, self._idle_bounds = self._bounds.ascended, 0

    def has_stalled(self, is_near: bool = False) -> bool:
        """Whether the plans have. `is_near` says that a cheaper one has only just been missed."""
        if self._run.use_all_time:
            return False
        size = len(self._run.problem)
        if (
            is_near
            and self._idle < min(_tuning.NEAR_WAIT * size, _tuning.LONGEST_NEAR_WAIT) * self._effort
        ):
            return False
        longest = max(_tuning.LONGEST_WAIT * self._effort, self._spent - self._idle)
        return self._idle_rounds >= self._rounds or self._idle >= longest

    def is_over(self, has_stalled: bool) -> bool:
        is_flat = self._idle_bounds >= _tuning.LONGEST_WAIT * self._effort
        if has_stalled and (self._bounds.is_done or (is_flat and not self._run.use_all_time)):
            self._run.was_gaining = False
            return True
        self._run.was_gaining = True
        return self._spent >= _tuning.MOST_WORK * self._effort and not self._run.use_all_time
