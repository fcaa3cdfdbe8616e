"""A picture of a result, in any format that `plot` draws."""

from pathlib import Path

from ...errors import import_extra
from ...plot._files import picture_bytes
from ...problem import Problem
from ...report._ground import coordinates_of
from ...result import Result
from .._source import Notify
from ._request import Request, Writer


def _check(request: Request, problem: Problem) -> None:
    import_extra("matplotlib", "plot", "Drawing a picture")
    if request.picture == "map":
        coordinates_of(problem, "A map")


def _render(request: Request, result: Result, notify: Notify) -> dict[Path, bytes]:
    request.plan_of(result)
    return {request.path: picture_bytes(result, request.picture, request.suffix)}


PICTURE = Writer(_render, _check)
