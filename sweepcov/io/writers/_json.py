"""The plan file, which is written even when there is no plan."""

from pathlib import Path

from ...planning.result import AnyResult
from .._source import Notify
from ..plan_file import plan_json
from ._request import Request, Writer


def _render(request: Request, result: AnyResult, notify: Notify) -> dict[Path, bytes]:
    return {request.path: plan_json(result).encode()}


PLAN_FILE = Writer(_render, needs_plan=False)
