"""A scan of a long path in two halves, which can run side by side.

The first half is scanned as if the path ended soon after it. Cheapest paths from neighbouring nodes
soon merge, so at the seam its costs to go differ from the true ones by a constant. That is checked.
"""

from contextlib import closing

from ..._core import Model
from ..._lib.clock import Clock
from ..._lib.threads import BackgroundJob
from ..._lib.types import Floats
from . import _tuning
from ._kernels import Graph, Scanner


def scan_in_halves(
    model: Model, scanner: Scanner, prices: Floats, margin: float, clock: Clock, threads: int
) -> tuple[Graph, float] | None:
    """As `Scanner.scan` at a stride of 1. None if the halves do not agree."""
    overlap = model.size // _tuning.HALVES_OVERLAP
    seam = (model.size - overlap) // 2

    def first_half(own: Clock) -> tuple[Scanner, Graph, float]:
        early = Scanner(model, 1, own, seam + overlap)
        return early, *early.scan(prices, margin, seam=seam)

    with closing(BackgroundJob(first_half, clock, threads > 1)) as job:
        second, second_margin = scanner.scan(prices, margin, first=seam)
        early, first, first_margin = job.result()
    drift = early.drift(scanner, seam)
    if not drift <= _tuning.HALVES_DRIFT * first_margin:
        return None
    return second.after(first, seam), min(first_margin - drift, second_margin)
