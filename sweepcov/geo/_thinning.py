"""Douglas and Peucker's thinning of a line, for all its stretches at once."""

from collections.abc import Callable

import numpy as np

from .._lib.types import Flags, Floats
from ._geodesy import norms


def thinned_track(points: Floats, is_fixed: Flags, tolerance: float) -> Flags:
    """Which points to keep, so that none of the rest is farther than this from the line."""
    return _kept(points, is_fixed, tolerance, _from_segments)


def thinned_profile(along: Floats, heights: Floats, is_fixed: Flags, tolerance: float) -> Flags:
    """The same for heights along a line, where only the distance up or down counts."""
    return _kept(np.column_stack([along, heights]), is_fixed, tolerance, _above_segments)


def _kept(
    points: Floats,
    is_fixed: Flags,
    tolerance: float,
    away: Callable[[Floats, Floats], Floats],
) -> Flags:
    is_kept = is_fixed.copy()
    is_kept[[0, -1]] = True
    undecided = np.flatnonzero(~is_kept)
    while len(undecided):
        kept = np.flatnonzero(is_kept)
        after = np.searchsorted(kept, undecided)
        start = points[kept[after - 1]]
        # Rounded, so that no processor's last bits decide which point is the farthest.
        errors = away(points[undecided] - start, points[kept[after]] - start).round(4)
        is_first = np.diff(after, prepend=-1) != 0
        firsts, stretch = np.flatnonzero(is_first), np.cumsum(is_first) - 1
        worst = np.maximum.reduceat(errors, firsts)[stretch]
        farthest = np.flatnonzero((errors == worst) & (worst > tolerance))
        is_kept[undecided[farthest[np.diff(stretch[farthest], prepend=-1) != 0]]] = True
        undecided = undecided[(worst > tolerance) & ~is_kept[undecided]]
    return is_kept


def _from_segments(offsets: Floats, steps: Floats) -> Floats:
    shares = np.einsum("ij,ij->i", offsets, steps) / np.maximum(norms(steps) ** 2, 1e-300)
    return norms(offsets - shares.clip(0, 1)[:, None] * steps)


def _above_segments(offsets: Floats, steps: Floats) -> Floats:
    return np.asarray(np.abs(offsets[:, 1] - steps[:, 1] * offsets[:, 0] / steps[:, 0]))
