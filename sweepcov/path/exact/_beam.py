"""Sets up the beam search for a node, and improves what it finds."""

import numpy as np

from ..._lib.types import Floats
from . import _tuning
from ._incumbent import Incumbent
from ._kernels import Beam, Graph, expected_usage
from ._node import Node
from ._polish import polish_by_turns


def width_of(node: Node) -> int:
    return int(_tuning.FIRST_WIDTH * _tuning.WIDTH_GROWTH ** min(node.rounds, 13))


def search(best: Incumbent, node: Node, graph: Graph, unit: float) -> bool:
    """Run the node's next beam. Return False if memory allows none wider after this one."""
    allowance = max(min(best.target - node.bound, unit), 1e-9 * unit)
    price_sets = _price_sets(node.prices, allowance, best.model.speeds, thorough=node.rounds > 1)
    price_sets = price_sets[: max(1, _tuning.LARGEST_TABLE // graph.nodes)]
    by_table = _tuning.LARGEST_TABLE // (len(price_sets) + graph.types)
    widest = max(min(_tuning.MOST_LABELS // node.patrols, by_table), 1)
    width = min(width_of(node), widest)
    guide_weight = _tuning.GUIDE_WEIGHTS[node.rounds % len(_tuning.GUIDE_WEIGHTS)] * unit

    beam = Beam(graph, node.quota, price_sets, expected_usage(graph, node.mixture))
    patrols, floor = beam.run(
        width=width, cutoff=best.target, tolerance=best.tolerance, guide_weight=guide_weight
    )
    node.rounds += 1
    node.bound = max(node.bound, floor)
    best.offer(patrols)

    if (
        graph.types >= _tuning.MANY_TYPES or node.rounds > _tuning.NARROW_ROUNDS + 1
    ) and node.bound < best.target:
        is_in_a_branch = node.depth > 0
        count = _tuning.POLISHED_PATHS_IN_A_BRANCH if is_in_a_branch else _tuning.POLISHED_PATHS
        heaviest = sorted(node.mixture, key=lambda entry: -entry[0])
        starts = [path for _, path in heaviest[:count]]
        for _, lasts in starts if patrols is None else [patrols, *starts]:
            best.offer(polish_by_turns(best.model, lasts, best.clock))
    return width < widest


def _price_sets(prices: Floats, allowance: float, speeds: Floats, thorough: bool) -> Floats:
    """The best prices, and others nearby that expose a label with too few or too many sensors."""
    types = len(prices)
    ranks = np.argsort(np.argsort(-speeds, kind="stable"))
    every = max(1, types // _tuning.PRICE_DIRECTIONS)
    directions = ranks <= np.arange(types)[::-every, None]  # The fastest so many types.
    if thorough and types < _tuning.MANY_TYPES:
        directions = np.vstack([directions, ~directions[1:], np.eye(types, dtype=bool)])
    shifts = allowance * np.stack([directions, -1.0 * directions], axis=1).reshape(-1, types)
    if thorough:
        shifts = np.vstack([shifts, shifts / 4])
    return np.maximum(np.vstack([prices, prices + shifts]), 0)
