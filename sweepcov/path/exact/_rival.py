"""The greedy method's plan, which the exact solver's is never dearer than."""

from contextlib import suppress

from ..._core import Greedy
from ..._lib.clock import Clock, TimeUp
from ..._lib.threads import BackgroundJob
from ..._lib.types import Patrols
from ..run import Run
from . import _tuning


class GreedyRival:
    """It is run once the search has done as much work, or at the end unless the gap is none."""

    def __init__(self, run: Run, threads: int) -> None:
        self._run, model = run, run.model
        sets = model.size * model.types
        longest = 1.0 if run.plan is None else model.size / len(run.plan)
        work = 10 * sets + model.size * (200 + longest)
        self._turn = run.clock.work + max(work, _tuning.GREEDY_TURN)
        self._job: BackgroundJob[Patrols | None] | None = None
        self._is_waiting = sets <= _tuning.MOST_GREEDY_SETS and work <= _tuning.MOST_GREEDY_WORK
        self._on_a_thread = threads > 1 and work > _tuning.WORTH_A_THREAD
        if model.size < _tuning.HALVED_PATH:  # Otherwise the first scan has both cores.
            self._start()

    def _start(self) -> None:
        if self._is_waiting:
            self._job = BackgroundJob(self._patrols, self._run.clock, self._on_a_thread)
            self._is_waiting = False

    def keep_pace(self) -> None:
        if self._job is None:
            self._start()
        elif self._run.clock.work > self._turn:
            self.finish()

    def finish(self) -> None:
        self._start()
        run, job = self._run, self._job
        if job is not None and run.lower_bound < run.cost:
            patrols = job.result()
            self.close()
            if patrols is not None and run.offer(patrols):
                run.report()

    def hurry(self) -> None:
        """At the time limit, it gets a moment more."""
        clock = self._run.clock
        deadline, clock.deadline = clock.deadline, clock.deadline + _tuning.GREEDY_GRACE
        with suppress(TimeUp):
            self.finish()
        clock.deadline = deadline

    def close(self) -> None:
        if self._job is not None:
            self._job.close()
            self._job = None

    def _patrols(self, clock: Clock) -> Patrols | None:
        patrols, hurried = Greedy(self._run.model, clock).run()
        if hurried:
            raise TimeUp
        return patrols
