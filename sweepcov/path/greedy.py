"""The paper's greedy method."""

from .._core import Greedy
from .._lib.clock import TimeUp
from .._lib.spelling import option
from ..errors import InputError
from .run import Run

_MAX_COVERAGE_SETS = 100_000_000


def solve_greedy(run: Run) -> str:
    sets = run.model.size * run.model.types
    if sets > _MAX_COVERAGE_SETS:
        raise InputError(
            f"greedy would hold {sets:,} coverage sets, one for each POI and sensor type; "
            f"the limit is {_MAX_COVERAGE_SETS:,}. Use {option('method', 'exact')}"
        )
    patrols, hurried = Greedy(run.model, run.clock).run()
    if patrols is not None:
        run.offer(patrols)
    run.report()
    if hurried:
        raise TimeUp
    return "The greedy method finished; it proves nothing."
