from itertools import permutations

import numpy as np
import pytest

from sweepcov.geo._ordering import short_path


def length(points):
    return np.linalg.norm(np.diff(points, axis=-2), axis=-1).sum(axis=-1)


@pytest.mark.parametrize("seed", range(60))
def test_a_few_points_get_the_shortest_path(seed):
    rng = np.random.default_rng(seed)
    points = rng.integers(0, 20, (1 + seed % 8, 3)) * [1.0, 1, 0]
    order = short_path(points)
    assert sorted(order) == list(range(len(points)))
    every = np.array(list(permutations(range(len(points)))))
    assert length(points[order]) == pytest.approx(length(points[every]).min())


def test_a_grid_is_walked_nearly_without_a_diagonal():
    grid = np.random.default_rng(0).permutation(np.argwhere(np.ones((30, 30, 1)))).astype(float)
    assert length(grid[short_path(grid)]) < 1.01 * 899
