"""Pictures as the bytes of a file, drawn without pyplot's global state."""

import io
import warnings
from collections.abc import Callable, Sequence
from typing import TYPE_CHECKING, Any, Literal

from ..errors import import_extra
from ..problem import Problem
from ..result import AnyResult
from ._curves import convergence
from ._path import gaps, patrols
from ._route_map import is_mappable, route_map

if TYPE_CHECKING:
    from matplotlib.axes import Axes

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


def picture_bytes(result: AnyResult, picture: Picture, suffix: str) -> bytes:
    if picture != "overview":
        is_tall = picture == "map" and not isinstance(result.problem, Problem)
        return render(result, [_DRAWINGS[picture]], suffix, (7,) if is_tall else None)
    if not is_mappable(result.problem):
        return render(result, [patrols, gaps], suffix)
    if isinstance(result.problem, Problem):
        return render(result, [route_map, patrols, gaps], suffix)
    return render(result, [route_map, patrols], suffix, heights=(6.2, 2.8))


def render(
    subject: object,
    drawings: Sequence[Drawing],
    suffix: str,
    heights: Sequence[float] | None = None,
) -> bytes:
    """The drawings of one subject, one above the other, with their heights in inches."""
    figures = import_extra("matplotlib.figure", "plot", "Drawing a picture")
    heights = heights or [2.2 + 2.2 / len(drawings)] * len(drawings)
    figure = figures.Figure(figsize=(9, sum(heights)), layout="constrained")
    axes = figure.subplots(len(drawings), squeeze=False, height_ratios=heights)[:, 0]
    for draw, ax in zip(drawings, axes, strict=True):
        draw(subject, ax)
    buffer = io.BytesIO()
    with warnings.catch_warnings():
        # A name in a script that the font lacks shows as boxes, which is warning enough.
        warnings.filterwarnings("ignore", "Glyph|Matplotlib currently does not support")
        figure.savefig(buffer, format=suffix.removeprefix("."), dpi=130)
    return buffer.getvalue()
