"""Points joined in the order given: is that the path, and is it only one?"""

from collections.abc import Collection

import numpy as np

from ..._lib.spelling import option
from ..._lib.text import counted, figure, listed
from ..._lib.types import Flags, Floats, Ints
from ...geo import norms, short_path
from .._options import Reading
from .._source import Doubt
from ..checks import Chain, Parting, parting, row_labels, usual
from ..tables import Table

_CLEARLY_LONGER = 1.05
_RING_LONGER = 1.45
_STRAY = 2.5  # How many times longer than the legs that replace it a stray row's leg is.
_NOISE = 20.0  # Metres that another order may save through the rounding of coordinates alone.
_BREAK_SPACINGS = 8
_WIDE_BREAK = 2000.0
_CHECKED_WHOLE = 20_000  # Past this many points, a sample is checked first.
_WINDOW = 125


def ordered(
    chain: Chain, table: Table, used: Collection[int], reading: Reading
) -> tuple[Chain, Table]:
    """The points in path order, with a doubt raised where that may not be one true path."""
    wanted = reading.options.get("order")
    if wanted == "shortest":
        given, order = chain, short_path(chain.points)
        if _length(chain.points[order]) < chain.chords.sum():
            chain, table = Chain(chain.places[order]), table.take(order)
        reading.notify(
            "The path runs straight from POI to POI, in the shortest order found: "
            f"{_metres(chain)}, where the order given makes {_metres(given)}."
        )
    else:
        reading.notify("The path runs straight from POI to POI, in the order given.")
    better = None if wanted else _clearly_shorter(chain)
    if better is not None:
        reading.notify(Doubt(_misorder(chain, better, table, used)))
    elif groups := _groups(chain, table, used):
        reading.notify(Doubt(groups))
    return chain, table


def _clearly_shorter(chain: Chain) -> Ints | None:
    if len(chain) < 3 or (len(chain) > _CHECKED_WHOLE and _sample_is_in_order(chain)):
        return None
    order = short_path(chain.points)
    new_legs = norms(np.diff(chain.points[order], axis=0))
    saved = chain.chords.sum() - new_legs.sum()
    dropped = _dropped_legs(order) & (chain.chords > 0)
    if saved < _NOISE:
        return None
    closings = norms(chain.points[[0, order[0]]] - chain.points[[-1, order[-1]]])
    if saved + closings[0] - closings[1] < saved / 4:
        # Both go round one ring, which is open in the wrong place only if one leg stands out.
        second, longest = np.sort(chain.chords)[-2:]
        is_wrong = saved > (_RING_LONGER - 1) * new_legs.sum() or longest > _STRAY * second
        return order if is_wrong and longest <= 2.5 * saved else None
    if saved > (_CLEARLY_LONGER - 1) * new_legs.sum():
        return order
    # In a long line, one stray row adds little as a share, but its legs stand out.
    beside = np.empty(len(chain))
    beside[order] = np.maximum(np.append(new_legs, 0), np.append(0, new_legs))
    usual_here = np.maximum(np.maximum(beside[:-1], beside[1:]), chain.spacing)
    strays = dropped & (chain.chords > _STRAY * usual_here) & (chain.chords < 2 * saved)
    return order if strays.any() else None


def _dropped_legs(order: Ints) -> Flags:
    """Which legs of the given order another order does without."""
    return np.asarray(np.abs(np.diff(np.argsort(order))) != 1)


def _sample_is_in_order(chain: Chain) -> bool:
    """Checks rows spread over the whole, with every row near the longest legs and a few others."""
    size = len(chain)
    centres = np.append(np.argpartition(chain.chords, -8)[-8:], np.arange(1, 8, 2) * size // 8)
    windows = (centres[:, None] + np.arange(-_WINDOW, _WINDOW)).clip(0, size - 1)
    rows = np.union1d(np.linspace(0, size - 1, 2000).astype(int), windows)
    is_own = np.diff(rows) == 1
    dropped = chain.chords[rows[:-1][is_own & _dropped_legs(short_path(chain.points[rows], 0))]]
    share = dropped.sum() / max(chain.chords[rows[:-1][is_own]].sum(), _NOISE)
    return bool(share < _CLEARLY_LONGER - 1 and dropped.max(initial=0) <= _STRAY * chain.spacing)


def _misorder(chain: Chain, better: Ints, table: Table, used: Collection[int]) -> str:
    dropped = np.flatnonzero(_dropped_legs(better) & (chain.chords > 0))
    shortest = Chain(chain.places[better])
    lines = _lines(chain, table, used, float(shortest.chords.sum()), apart=False)
    return (
        f"the order given makes {_metres(chain)}, and another order {_metres(shortest)}, so the "
        f"POIs may not be in path order. It jumps {_jumps(chain, dropped, table)}. "
        f"{option('order', 'shortest')} takes the shortest order, and {option('order', 'file')} "
        "keeps this one." + (f" Or they are several lines: {lines.advice(table)}." if lines else "")
    )


def _groups(chain: Chain, table: Table, used: Collection[int]) -> str | None:
    breaks = np.flatnonzero(chain.chords > max(_BREAK_SPACINGS * chain.spacing, _NOISE))
    # A break beside one lone place is for the check on wild places.
    sizes = np.diff(breaks, prepend=-1, append=len(chain) - 1)
    breaks = breaks[(sizes[:-1] > 1) & (sizes[1:] > 1)]
    total = float(chain.chords.sum())
    if chain.chords[breaks].sum() <= (_CLEARLY_LONGER - 1) * total:
        return None
    found = (
        f"the POIs fall into groups, read as one path that jumps {_jumps(chain, breaks, table)}."
    )
    if lines := _lines(chain, table, used, total, apart=True):
        return f"{found} They may be several lines: {lines.advice(table)}."
    wide = chain.chords[breaks] > _WIDE_BREAK
    if 2 * chain.chords[breaks[wide]].sum() > total and np.median(sizes) > 2:
        return f"{found} If they are several lines, plan each by itself."
    return None


def _lines(
    chain: Chain, table: Table, used: Collection[int], one_path: float, apart: bool
) -> Parting | None:
    """A column whose groups, each joined in order, are shorter together than any one path."""

    def misfit(labels: Ints) -> float:
        order = np.argsort(labels, kind="stable")
        legs = norms(np.diff(chain.points[order], axis=0))[np.diff(labels[order]) == 0]
        seam = (one_path - legs.sum()) / labels.max()
        if apart and seam < _BREAK_SPACINGS * usual(legs):
            return np.inf
        # Each further group drops a leg, whether or not it is a line of its own.
        dropped = 0 if apart else labels.max() * usual(legs)
        return float(legs.sum() + dropped) / one_path

    return parting(table, used, misfit, 2 - _CLEARLY_LONGER if apart else _CLEARLY_LONGER)


def _jumps(chain: Chain, legs: Ints, table: Table) -> str:
    longest = np.sort(legs[np.argsort(-chain.chords[legs], kind="stable")[:3]])
    starts, ends = row_labels(table, longest), row_labels(table, longest + 1)
    jumps = listed(f"from {start} to {end}" for start, end in zip(starts, ends, strict=True))
    return jumps + (f", and at {counted(len(legs) - 3, 'more place')}" if len(legs) > 3 else "")


def _length(points: Floats) -> float:
    return float(norms(np.diff(points, axis=0)).sum())


def _metres(chain: Chain) -> str:
    return f"{figure(float(chain.positions()[-1]), 0)} m"
