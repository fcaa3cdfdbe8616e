"""Puts labels beside what they name, clear of the lines and of each other."""

from typing import TYPE_CHECKING, Any

import numpy as np

from .._lib.types import Floats
from ..model.arrays import ranges

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_ANGLES = np.radians([90, 270, 0, 180, 45, 135, 225, 315, 20, 70, 110, 160, 200, 250, 290, 340])
_REACHES = 7, 16, 30, 48  # Points from the place to the label's edge.
_CLEAR = 4.0  # Points.
_MOST_SAMPLES = 20_000
_CHARACTER = 5.2  # Points wide, in the labels' size.


class Labeller:
    """Distances are reckoned in points on the page, so the lines must be drawn first."""

    def __init__(self, ax: "Axes", lines: list[Floats], marks: Floats) -> None:
        self._ax = ax
        ax.autoscale_view()
        ax.apply_aspect()
        self._taken = np.vstack([self._on_page(marks), *(self._samples(line) for line in lines)])
        self._taken = self._taken[:: len(self._taken) // _MOST_SAMPLES + 1]

    def add(self, text: str, place: Floats, **style: Any) -> None:
        width = sum(2 if ord(char) > 0x2E7F else 1 for char in text)
        half = np.array([max(_CHARACTER * width / 2, 4) + 3, 7])
        anchor = self._on_page(place[None])[0]
        near = self._taken[np.abs(self._taken - anchor).max(axis=1) < 2 * half[0] + 80]
        frame = self._ax.bbox.get_points() * 72 / self._ax.figure.dpi

        def clearance(offset: Floats) -> float:
            centre = anchor + offset
            inside = np.minimum(centre - half - frame[0], frame[1] - centre - half).min()
            apart = (np.abs(near - centre) - half).max(axis=1).min(initial=_CLEAR)
            return float(min(apart, inside + _CLEAR))

        ways = np.column_stack([np.cos(_ANGLES), np.sin(_ANGLES)])
        offset = max((way * (half + reach) for reach in _REACHES for way in ways), key=clearance)
        grid = np.mgrid[-1:1:9j, -1:1:3j].reshape(2, -1).T
        self._taken = np.vstack([self._taken, anchor + offset + grid * half])
        self._ax.annotate(
            text, tuple(place), tuple(offset), textcoords="offset points", ha="center", va="center",
            fontsize="small", parse_math=False, usetex=False, zorder=6,
            arrowprops={"arrowstyle": "-", "linewidth": 0.5, "color": "#555555", "shrinkA": 0},
            **style,
        )  # fmt: skip

    def _on_page(self, places: Floats) -> Floats:
        return np.asarray(self._ax.transData.transform(places) * 72 / self._ax.figure.dpi)

    def _samples(self, line: Floats) -> Floats:
        """A point for every two along it. A row of NaN is a break."""
        points = self._on_page(line)
        steps = np.diff(points, axis=0)
        counts = np.nan_to_num(np.ceil(np.hypot(*steps.T) / 2)).astype(int)
        legs = np.repeat(np.arange(len(counts)), counts)
        shares = ranges(0, counts) / counts[legs]
        return np.asarray(points[legs] + shares[:, None] * steps[legs])
