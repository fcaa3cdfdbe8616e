"""Sets up the beam search for a node, and improves what it finds."""

import numpy as np

from ..._types import Floats
from ._graph import Graph
from ._incumbent import Incumbent
from ._labels import Beam, expected_usage
from ._node import Node
from ._polish import polish_by_turns

MANY_TYPES = 16
_FIRST_WIDTH = 8
_MAX_LABELS = 30_000_000  # Over all layers; each leaves 8 bytes of trail.
_MAX_TABLE = 16_000_000  # Entries in any one table of the search.
_PULLS = (0.5, 0.05, 2.0, 0.2)  # Shares of the price unit; no one value suits every problem.


def width_of(node: Node) -> int:
    return int(_FIRST_WIDTH * 4 ** min(node.rounds, 12))


def search(best: Incumbent, node: Node, graph: Graph, unit: float) -> bool:
    """Run the node's next beam. Return False if memory allows none wider after this one."""
    allowance = max(min(best.target - node.bound, unit), 1e-9 * unit)
    views = _views(node.prices, allowance, best.model.speeds, thorough=node.rounds > 0)
    views = views[: max(1, _MAX_TABLE // graph.nodes)]
    widest = max(min(_MAX_LABELS // node.patrols, _MAX_TABLE // (len(views) + graph.types)), 1)
    width = min(width_of(node), widest)
    pull = _PULLS[node.rounds % len(_PULLS)] * unit

    beam = Beam(graph, node.quota, views, expected_usage(graph, node.mixture))
    patrols, floor = beam.run(width, best.target, best.tolerance, pull)
    node.rounds += 1
    node.bound = max(node.bound, floor)
    best.offer(patrols)

    if (graph.types >= MANY_TYPES or node.rounds > 2) and node.bound < best.target:
        heaviest = sorted(node.mixture, key=lambda entry: -entry[0])
        starts = [path for _, path in heaviest[: 2 if node.cuts or node.joins else 16]]
        for _, lasts in starts if patrols is None else [patrols, *starts]:
            best.offer(polish_by_turns(best.model, lasts, best.clock))
    return width < widest


def _views(prices: Floats, allowance: float, speeds: Floats, thorough: bool) -> Floats:
    """The best prices, and others nearby that expose a label with too few or too many sensors."""
    types = len(prices)
    faster = np.argsort(np.argsort(-speeds)) <= np.arange(types)[::-1, None]
    directions = faster[:: max(1, types // 8)]
    if thorough and types < MANY_TYPES:
        directions = np.vstack([faster, ~faster[1:], np.eye(types, dtype=bool)])
    shifts = allowance * np.stack([directions, -1.0 * directions], axis=1).reshape(-1, types)
    if thorough:
        shifts = np.vstack([shifts, shifts / 4])
    return np.maximum(np.vstack([prices, prices + shifts]), 0)
