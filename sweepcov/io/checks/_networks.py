"""Does a table of edges hold one network, or several that number their nodes alike?"""

from collections.abc import Collection

import numpy as np

from ..._lib.types import Floats, Ints
from ...geo import connected
from ..tables import Table
from ._parting import Parting, parting

_MOST_SHARED, _HALF_SHARED = 0.75, 0.5  # Of the nodes of every group but the largest.
_SAME_LENGTH = 0.1


def several_networks(
    table: Table, used: Collection[int], nodes: Ints, lengths: Floats
) -> Parting | None:
    """A column whose groups are each a whole network, on much the same nodes' names.

    The lines of one network share only a few nodes, and a second circuit repeats its edges.
    """
    size = int(nodes.max()) + 1
    if len(nodes) < size - connected(size, nodes).max():
        return None  # Two networks that shared even two names would make a cycle.
    _, firsts, pair_of = np.unique(
        nodes.min(axis=1) * size + nodes.max(axis=1), return_index=True, return_inverse=True
    )
    is_repeat = firsts[pair_of] != np.arange(len(nodes))
    differs = np.abs(lengths - lengths[firsts[pair_of]]) > _SAME_LENGTH * lengths

    def misfit(labels: Ints) -> float:
        own, own_nodes = np.unique(labels[:, None] * size + nodes, return_inverse=True)
        counts = np.bincount(own // size)
        shared, groups = len(own) - size, len(counts)
        clash = (differs & (labels != labels[firsts[pair_of]])).any()
        needed = (_HALF_SHARED if clash else _MOST_SHARED) * (len(own) - counts.max())
        if shared < max(needed, 2 if clash else 3):
            return 1
        others = labels != np.argmax(counts)
        if 2 * (is_repeat & ~differs).sum() > others.sum():
            return 1
        parts = connected(len(own), own_nodes.reshape(-1, 2)).max() + 1
        return float(parts > 1.25 * groups)

    return parting(table, used, misfit, 0)
