"""The plan file: one JSON document that stands alone. docs/plan-file.md describes it."""

import json
import math
import os
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from typing import Any, get_args

from ..._generic import AnyPlan, AnyProblem
from ..._lib import checks
from ..._lib.text import quoted
from ...errors import InputError
from ...model.status import Progress, StopReason
from ...path.problem import Problem
from ...planning.result import AnyResult, Result
from ...replay import Claims, Replay, TourClaims, check_claims, rota_to_check
from .._decode import decode, head_of
from .._source import File, Source, load
from . import _later, _path, _tours
from ._shared import WITH_A_PLAN, tolerance_of

FORMAT = "sweepcov-plan"
#: The version that each model is saved in, unless it uses something that only the latest has.
_VERSIONS, _LATEST = {"path": 1, "tours": 2}, 3
_MAX_BYTES = 2**32  # Any problem within the limits gives a smaller file.


def plan_json(result: AnyResult) -> str:
    problem, survey = result.problem, result.problem.survey
    name = "path" if isinstance(problem, Problem) else "tours"
    model: Any = _path if name == "path" else _tours
    is_latest = _later.is_needed(problem)
    document = {
        "format": FORMAT,
        **({"version": _LATEST, "model": name} if is_latest else {"version": _VERSIONS[name]}),
        "status": result.status,
        "message": result.message,
        **({"stop_reason": result.stop_reason} if result.stop_reason else {}),
        **({"warnings": survey.warnings} if survey.warnings else {}),
        **({"notices": survey.notices} if survey.notices else {}),
        "method": result.method,
        "cost": _finite(result.cost),
        "lower_bound": _finite(result.lower_bound),
        "tolerance": result.tolerance,
        "runtime": result.runtime,
        "sensors_used": 0 if result.plan is None else int(result.plan.sensors_by_type.sum()),
        "late_pois": 0 if result.plan is None else result.plan.late_pois,
        **model.plan_fields(result.plan),
        **({"flights": _later.flight_fields(result.plan)} if is_latest else {}),
        "history": [[_finite(value) for value in entry] for entry in result.history],
        "problem": model.problem_fields(problem) | _later.problem_fields(problem),
    }
    return _lines(document, "") + "\n"


def is_plan_file(source: Source) -> bool:
    head = "" if source.frame is not None else head_of(source)
    return head.startswith("{") and f'"{FORMAT}"'.encode() in source.data.replace(b"\0", b"")


def holds_a_plan(file: str) -> bool:
    """A stream is not looked into, because it could not be read again."""
    return os.path.isfile(file) and is_plan_file(load(file, _MAX_BYTES))  # noqa: PTH113


def read_plan(file: File | Source) -> Result[Any, Any]:
    """Open a plan file that this release or an earlier one saved, for a path or for tours.

    Parameters
    ----------
    file
        A path, an open file, or "-" for standard input.

    Returns
    -------
    Result
        The result as it was saved, with its problem.

    Raises
    ------
    InputError
        If the file is damaged, is from a later release, or has a plan that does not replay.
    """
    source = load(file, _MAX_BYTES)
    document = _document(source)
    with _damage_reported(source):
        claims = _claims(document)
        plan: AnyPlan | None = None
        if document["status"] in WITH_A_PLAN:
            if faults := check_claims(claims).faults:
                raise InputError(f"{faults[0]}; sweepcov check lists every fault")
            plan = _plan_of(claims)
        history = [
            Progress(
                *(math.inf if value is None else checks.number(value, "history") for value in entry)
            )
            for entry in document.get("history", [])
        ]
        if (stop_reason := document.get("stop_reason")) is not None:
            checks.choice(stop_reason, "stop_reason", get_args(StopReason))
        unproved = math.inf if document["status"] == "infeasible" else 0.0
        return Result(
            problem=claims.problem,
            plan=plan,
            status=document["status"],
            message=str(document.get("message", "")),
            lower_bound=unproved if claims.lower_bound is None else claims.lower_bound,
            method=str(document.get("method", "")),
            runtime=checks.number(document.get("runtime", 0), "runtime"),
            tolerance=tolerance_of(document),
            history=tuple(history),
            stop_reason=stop_reason,
        )


def check_plan(file: File) -> Replay:
    """Replay a plan file as it stands, and list what differs from its own figures.

    Parameters
    ----------
    file
        A path, an open file, or "-" for standard input.

    Returns
    -------
    Replay
        It has a fault for each difference, where `read_plan` would refuse the file.

    Raises
    ------
    InputError
        If the file is no plan file, or is too damaged to replay.
    """
    return replay_file(file)[0]


def replay_file(file: File) -> tuple[Replay, AnyProblem]:
    source = load(file, _MAX_BYTES)
    document = _document(source)
    with _damage_reported(source):
        claims = _claims(document)
        replay = check_claims(claims)
        if replay.ok and document["status"] in WITH_A_PLAN:
            rota = rota_to_check(_plan_of(claims))
            replay = replay if rota is None else check_claims(replace(claims, rota=rota))
        return replay, claims.problem


def _plan_of(claims: Claims | TourClaims) -> AnyPlan:
    return _path.plan_of(claims) if isinstance(claims, Claims) else _tours.plan_of(claims)


def _finite(value: float) -> float | None:
    return value if math.isfinite(value) else None


def _lines(value: Any, indent: str) -> str:
    """JSON with a line for each key, patrol, tour and type, and arrays of numbers on one line."""
    inner = indent + "  "
    if isinstance(value, dict) and len(indent) <= 2:
        parts = [f'{inner}"{key}": {_lines(item, inner)}' for key, item in value.items()]
        return "{\n" + ",\n".join(parts) + f"\n{indent}}}"
    if isinstance(value, list) and value and isinstance(value[0], dict):
        parts = [inner + json.dumps(item, allow_nan=False) for item in value]
        return "[\n" + ",\n".join(parts) + f"\n{indent}]"
    return json.dumps(value, allow_nan=False)


def _document(source: Source) -> dict[str, Any]:
    text = decode(source, None, lambda _: None)
    with source.reading("a plan file"):
        document = json.loads(text)
    if not isinstance(document, dict) or document.get("format") != FORMAT:
        raise source.error(f'this is not a plan file: it lacks "format": "{FORMAT}"')
    version = document.get("version")
    if type(version) is not int or version < 1:
        raise source.error(f"the plan file is damaged: its version is {quoted(version)}")
    if version > _LATEST:
        raise source.error(
            f"it has format version {version}, and this sweepcov reads up to version {_LATEST}; "
            "upgrade sweepcov"
        )
    return document


@contextmanager
def _damage_reported(source: Source) -> Iterator[None]:
    try:
        yield
    except KeyError as error:
        raise source.error(f"the plan file is damaged: it lacks {quoted(error.args[0])}") from None
    except InputError as error:
        raise source.error(f"the plan file is damaged: {error}") from None
    except (TypeError, ValueError, AttributeError) as error:
        raise source.error(
            f"the plan file is damaged: a value has the wrong form ({error})"
        ) from None


def _claims(document: dict[str, Any]) -> Claims | TourClaims:
    version = document["version"]
    if version == _LATEST:
        checks.choice(document["model"], "model", _VERSIONS)
        version = _VERSIONS[document["model"]]
    model: Any = _path if version == _VERSIONS["path"] else _tours
    claims: Claims | TourClaims = model.claims_in(document)
    return claims
