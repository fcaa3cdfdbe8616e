"""Pictures as the bytes of a file, drawn without pyplot's global state."""

import io
import warnings
from collections.abc import Callable, Sequence
from typing import TYPE_CHECKING, Any, Literal

from ..errors import import_extra
from ..path.problem import Problem
from ..planning.result import AnyResult
from ._curves import convergence
from ._path import patrols
from ._route_map import is_mappable, route_map, tallness
from ._waits import gaps

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

Picture = Literal["overview", "patrols", "timeline", "gaps", "map", "convergence"]
Drawing = Callable[[Any, "Axes"], object]

PICTURE_FORMATS = (".png", ".svg", ".pdf")
_DRAWINGS: dict[str, Drawing] = {
    "patrols": patrols,
    "timeline": patrols,
    "gaps": gaps,
    "map": route_map,
    "convergence": convergence,
}
_WIDTH = 9  # Inches.
_TALL = 1.25  # A map this much higher than wide stands beside the other panels.


def picture_bytes(result: AnyResult, picture: Picture, suffix: str) -> bytes:
    return _saved(figure_of(result, picture), suffix)


def render(subject: object, drawing: Drawing, suffix: str) -> bytes:
    return _saved(_stacked(subject, [drawing], [4.4]), suffix)


def figure_of(result: AnyResult, picture: Picture) -> "Figure":
    if picture not in ("overview", "map"):
        return _stacked(result, [_DRAWINGS[picture]], [4.4])
    if picture == "overview" and not is_mappable(result.problem):
        return _stacked(result, [patrols, gaps], [3.5, 3.2])
    shape = tallness(result.problem)
    height = min(max(1.6 + 7.5 * shape, 3.0), 8.0)
    if picture == "map":
        return _stacked(result, [route_map], [height], width=_WIDTH if shape < _TALL else 6)
    panels: list[Drawing] = [patrols, gaps]
    if shape >= _TALL:
        figure = _figure(11, 7.5)
        axes = figure.subplot_mosaic([["map", "upper"], ["map", "lower"]], width_ratios=[2, 3])
        return _drawn(figure, result, [route_map, *panels], [*axes.values()])
    if isinstance(result.problem, Problem):
        return _stacked(result, [route_map, *panels], [min(height, 5.5), 2.8, 2.8])
    return _stacked(result, [route_map, patrols], [min(height, 6.5), 2.6])


def _figure(width: float, height: float) -> Any:
    figures = import_extra("matplotlib.figure", "plot", "Drawing a picture")
    return figures.Figure(figsize=(width, height), layout="constrained")


def _stacked(
    subject: object, drawings: Sequence[Drawing], heights: Sequence[float], width: float = _WIDTH
) -> "Figure":
    """The drawings of one subject, one above the other, with their heights in inches."""
    figure = _figure(width, sum(heights))
    axes = figure.subplots(len(drawings), squeeze=False, height_ratios=heights)[:, 0]
    return _drawn(figure, subject, drawings, axes)


def _drawn(
    figure: "Figure", subject: object, drawings: Sequence[Drawing], axes: Sequence["Axes"]
) -> "Figure":
    """Each drawing has the same title, which the figure has once."""
    for draw, ax in zip(drawings, axes, strict=True):
        draw(subject, ax)
        title = figure.suptitle(ax.get_title(), parse_math=False, usetex=False, wrap=False)
        title.set_fontfamily(ax.title.get_fontfamily())
        ax.set_title("")
    return figure


def _saved(figure: "Figure", suffix: str) -> bytes:
    buffer = io.BytesIO()
    with warnings.catch_warnings():
        # A name in a script that no font has shows as boxes, which is warning enough.
        warnings.filterwarnings("ignore", "Glyph|Matplotlib currently does not support")
        figure.savefig(buffer, format=suffix.removeprefix("."), dpi=130)
    return buffer.getvalue()
