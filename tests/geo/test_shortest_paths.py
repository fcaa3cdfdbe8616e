import math

import numpy as np
import pytest
from scipy.sparse import csgraph
from tour_problems import space_of

from sweepcov._lib.clock import Clock
from sweepcov.replay._distances import adjacency, distances


@pytest.mark.parametrize("size", [1, 2, 12, 300, 12_000])  # The last is too large for a table.
@pytest.mark.parametrize("shape", ["line", "tree", "forest", "ring", "mesh"])
def test_distances_are_those_of_scipy(shape, size):
    rng = np.random.default_rng(size)
    network = space_of(shape, size, rng, np.append(0, rng.uniform(1, 300, 50)))
    sources = rng.integers(size, size=12)
    expected = csgraph.dijkstra(adjacency(network), indices=sources)
    ends = rng.integers(size, size=(12, 40))
    pairs = sources.repeat(40), ends.ravel()
    wanted = np.take_along_axis(expected, ends, axis=1).ravel()
    assert network._metric.distances(*pairs) == pytest.approx(wanted, abs=1e-6)
    assert distances(network, *pairs) == pytest.approx(wanted, abs=1e-6)
    assert network._metric.closest(sources, np.arange(size))[1] == pytest.approx(expected.min(0))

    near = network._metric.nearest(np.arange(size), 3, Clock(math.inf))[sources]
    for row, found in zip(expected, near, strict=True):
        nearest = np.sort(row)[1:4]
        assert row[found[found >= 0]] == pytest.approx(nearest[np.isfinite(nearest)])
