"""Pictures as the bytes of a file, drawn without pyplot's global state."""

import io
import warnings
from collections.abc import Callable, Sequence
from typing import TYPE_CHECKING, Any, Literal

from ..errors import import_extra
from ..result import Result
from ._curves import convergence
from ._path import gaps, patrols
from ._route_map import route_map

if TYPE_CHECKING:
    from matplotlib.axes import Axes

Picture = Literal["overview", "patrols", "gaps", "map", "convergence"]
Drawing = Callable[[Any, "Axes"], object]

PICTURE_FORMATS = (".png", ".svg", ".pdf")
_DRAWINGS: dict[str, Drawing] = {
    "patrols": patrols,
    "gaps": gaps,
    "map": route_map,
    "convergence": convergence,
}


def picture_bytes(result: Result, picture: Picture, suffix: str) -> bytes:
    if picture != "overview":
        return render(result, [_DRAWINGS[picture]], suffix)
    mapped = result.problem.survey.coordinates is not None
    return render(result, [route_map] * mapped + [patrols, gaps], suffix)


def render(subject: object, drawings: Sequence[Drawing], suffix: str) -> bytes:
    """The drawings of one subject, one above the other."""
    figures = import_extra("matplotlib.figure", "plot", "Drawing a picture")
    figure = figures.Figure(figsize=(9, 2.2 + 2.2 * len(drawings)), layout="constrained")
    axes = figure.subplots(len(drawings), squeeze=False)[:, 0]
    for draw, ax in zip(drawings, axes, strict=True):
        draw(subject, ax)
    buffer = io.BytesIO()
    with warnings.catch_warnings():
        # A name in a script that the font lacks shows as boxes, which is warning enough.
        warnings.filterwarnings("ignore", "Glyph|Matplotlib currently does not support")
        figure.savefig(buffer, format=suffix.removeprefix("."), dpi=130)
    return buffer.getvalue()
