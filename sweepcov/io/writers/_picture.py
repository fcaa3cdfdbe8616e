"""A picture of a result, in any format that `plot` draws."""

from pathlib import Path

from ..._generic import AnyProblem
from ...errors import import_extra
from ...planning.result import AnyResult
from ...plot import check_mappable, picture_bytes
from .._source import Notify
from ._request import Request, Writer


def _check(request: Request, problem: AnyProblem) -> None:
    import_extra("matplotlib", "plot", "Drawing a picture")
    if request.picture == "map":
        check_mappable(problem)


def _render(request: Request, result: AnyResult, notify: Notify) -> dict[Path, bytes]:
    request.plan_of(result)
    return {request.path: picture_bytes(result, request.picture, request.suffix)}


PICTURE = Writer(_render, _check)
