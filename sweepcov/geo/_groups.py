"""Which things are linked, directly or by way of others."""

import numpy as np

from .._lib.types import Ints


def connected(size: int, pairs: Ints) -> Ints:
    """Each one's group. Groups are numbered in the order of their lowest members."""
    from scipy.sparse import csgraph, csr_matrix

    links = csr_matrix((np.ones(len(pairs), bool), pairs.T), shape=(size, size))
    return np.asarray(csgraph.connected_components(links, directed=False)[1], np.intp)


def lowest_members(groups: Ints) -> Ints:
    """The lowest member of each group, where they are numbered as by `connected`."""
    return np.flatnonzero(np.diff(np.maximum.accumulate(groups), prepend=-1))
