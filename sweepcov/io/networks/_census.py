"""What a network is like: its length, parts, junctions and cycles, and its narrowest break."""

from typing import NamedTuple

import numpy as np

from ..._lib.text import counted, length_text
from ..._lib.types import Floats, Ints
from ...geo import cartesian
from ...model.arrays import ranges
from .._options import Reading
from ._linework import Linework, foot

_LEAST_SAMPLES = 20_000


class Census(NamedTuple):
    """Places that are tied together count as one."""

    length: float
    parts: int
    junctions: int
    cycles: int
    dead_ends: Ints

    @classmethod
    def of(cls, lines: Linework) -> "Census":
        nodes, drawn = lines.groups(lines.ends[lines.is_tie]), lines.ends[~lines.is_tie]
        degrees = np.bincount(nodes[drawn].ravel(), minlength=nodes.max() + 1)
        parts = len(np.unique(lines.groups()[drawn[:, 0]]))
        return cls(
            float(lines.lengths[~lines.is_tie].sum()),
            parts,
            int(np.count_nonzero(degrees > 2)),
            len(drawn) - int(np.count_nonzero(degrees)) + parts,
            np.flatnonzero(lines.degrees() == 1),
        )


def announce(lines: Linework, name: str, changes: list[str], remedy: str, reading: Reading) -> None:
    """Say what was found, and what was changed. `remedy` is for a break that is left."""
    census, notify = Census.of(lines), reading.notify
    notify(
        f"The network in {name} has {length_text(census.length)} of line: "
        f"{counted(census.parts, 'part')}, {counted(census.junctions, 'junction')}, "
        f"{counted(census.cycles, 'cycle')}."
    )
    for change in changes:
        notify(change)
    if census.parts > 1 and reading.options.get("travel") != "straight":
        sentence = "No sensor travels between parts."
        if lines.coordinates is not None and len(census.dead_ends):
            width, (lon, lat) = _narrowest_break(lines, lines.coordinates, census.dead_ends)
            sentence += (
                f" The narrowest break left is {length_text(width)}, at ({lat:.5f}, {lon:.5f})"
                + (f"; {remedy}." if remedy else ".")
            )
        notify(sentence)


def _narrowest_break(lines: Linework, coordinates: Floats, ends: Ints) -> tuple[float, Floats]:
    """From a dead end to another part. Any two parts differ in some bit of their numbers."""
    from scipy.spatial import KDTree

    points, groups = cartesian(coordinates), lines.groups()
    parts = np.searchsorted(np.unique(groups[lines.ends[:, 0]]), groups)
    step = float(lines.lengths.sum()) / max(len(lines.lengths) // 2, _LEAST_SAMPLES) or 1.0
    counts = (lines.lengths // step).astype(int) + 1
    edges = np.repeat(np.arange(len(counts)), counts)
    shares = (ranges(0, counts) + 0.5) / counts[edges]
    starts, finishes = lines.ends[edges].T
    samples = points[starts] + shares[:, None] * (points[finishes] - points[starts])

    narrowest, place = np.inf, ends[0]
    for bit in range(int(parts[starts].max()).bit_length()):
        for side in (0, 1):
            own = ends[parts[ends] >> bit & 1 == side]
            others = np.flatnonzero(parts[starts] >> bit & 1 != side)
            tree = KDTree(samples[others], balanced_tree=False, compact_nodes=False, leafsize=64)
            found = tree.query(points[own], distance_upper_bound=narrowest + step)[1]
            own, near = own[found < len(others)], others[found[found < len(others)]]
            widths = foot(points[own], points[starts[near]], points[finishes[near]])[1]
            if widths.min(initial=np.inf) < narrowest:
                narrowest, place = float(widths.min()), own[np.argmin(widths)]
    return narrowest, coordinates[place]
