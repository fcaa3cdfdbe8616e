"""The plan file: one JSON document that stands alone. docs/plan-file.md describes it."""

import json
import math
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import asdict
from typing import Any, get_args

import numpy as np

from ... import _checks
from ..._text import quoted
from ..._types import Floats
from ...errors import InputError
from ...fleet import SensorType
from ...penalty import KINDS
from ...plan import Plan
from ...problem import Problem
from ...replay import Claims, Replay, check_claims
from ...result import Progress, Result, Status
from ...survey import Survey
from .._decode import decode
from .._source import File, Source, load

FORMAT = "sweepcov-plan"
VERSION = 1
_MAX_BYTES = 2**32  # Any problem within the limits gives a smaller file.
_PER_POI = ("positions", "periods", "weights", "dwells")
_SURVEYED = ("rows", "coordinates", "route")
_PATROL = ("sensor_type", "first", "last")


def plan_json(result: Result) -> str:
    plan, warnings = result.plan, result.problem.survey.warnings
    document = {
        "format": FORMAT,
        "version": VERSION,
        "status": result.status,
        "message": result.message,
        **({"warnings": warnings} if warnings else {}),
        "method": result.method,
        "cost": _finite(result.cost),
        "lower_bound": _finite(result.lower_bound),
        "tolerance": result.tolerance,
        "runtime": result.runtime,
        "sensors_used": 0 if plan is None else len(plan),
        "late_pois": 0 if plan is None else plan.late_pois,
        "patrols": [] if plan is None else _patrols(plan),
        "gaps": None if plan is None else plan.gaps.tolist(),
        "lateness": None if plan is None else plan.lateness.tolist(),
        "history": [[_finite(value) for value in entry] for entry in result.history],
        "problem": _problem(result.problem),
    }
    return _lines(document, "") + "\n"


def read_plan(file: File) -> Result:
    """Open a plan file. One whose figures do not match its patrols is refused."""
    source = load(file, _MAX_BYTES)
    document = _document(source)
    with _damage_reported(source):
        claims = _claims(document)
        plan = None
        if claims.patrols or document["status"] in ("optimal", "feasible"):
            if faults := check_claims(claims).faults:
                raise InputError(f"{faults[0]}; sweepcov check lists every fault")
            plan = Plan(claims.problem, sorted(claims.patrols, key=lambda patrol: patrol[1]))
        history = [
            Progress(
                *(
                    math.inf if value is None else _checks.number(value, "history")
                    for value in entry
                )
            )
            for entry in document.get("history", [])
        ]
        unproved = math.inf if document["status"] == "infeasible" else 0.0
        return Result(
            problem=claims.problem,
            plan=plan,
            status=document["status"],
            message=str(document.get("message", "")),
            lower_bound=unproved if claims.lower_bound is None else claims.lower_bound,
            method=str(document.get("method", "")),
            runtime=_checks.number(document.get("runtime", 0), "runtime"),
            tolerance=_tolerance(document),
            history=tuple(history),
        )


def check_plan(file: File) -> Replay:
    """Replay a plan file as it stands, and list what differs from its own figures."""
    return replay_file(file)[0]


def replay_file(file: File) -> tuple[Replay, Problem]:
    source = load(file, _MAX_BYTES)
    document = _document(source)
    with _damage_reported(source):
        claims = _claims(document)
        return check_claims(claims), claims.problem


def _finite(value: float) -> float | None:
    return value if math.isfinite(value) else None


def _lines(value: Any, indent: str) -> str:
    """JSON with a line for each key, patrol and sensor type, and arrays of numbers on one line."""
    inner = indent + "  "
    if isinstance(value, dict) and len(indent) <= 2:
        parts = [f'{inner}"{key}": {_lines(item, inner)}' for key, item in value.items()]
        return "{\n" + ",\n".join(parts) + f"\n{indent}}}"
    if isinstance(value, list) and value and isinstance(value[0], dict):
        parts = [inner + json.dumps(item, allow_nan=False) for item in value]
        return "[\n" + ",\n".join(parts) + f"\n{indent}]"
    return json.dumps(value, allow_nan=False)


def _patrols(plan: Plan) -> list[dict[str, float]]:
    figures = zip(
        plan.lengths.tolist(), plan.lap_times.tolist(), plan.patrol_costs.tolist(), strict=True
    )
    return [
        patrol._asdict() | {"length": length, "lap_time": lap_time, "cost": cost}
        for patrol, (length, lap_time, cost) in zip(plan, figures, strict=True)
    ]


def _problem(problem: Problem) -> dict[str, Any]:
    surveyed = {name: getattr(problem.survey, name) for name in _SURVEYED}
    return {
        "fleet": [sensor._fields() for sensor in problem.fleet],
        "penalty": {"kind": KINDS[type(problem.penalty)], **asdict(problem.penalty)},
        "revisit": problem.revisit,
        "charge": problem.charge,
        "unit": problem.survey.unit,
        **{name: getattr(problem, name).tolist() for name in _PER_POI},
        "names": problem.names or [],
        **{name: None if array is None else array.tolist() for name, array in surveyed.items()},
    }


def _document(source: Source) -> dict[str, Any]:
    text = decode(source, None, lambda _: None)
    with source.reading("a plan file"):
        document = json.loads(text)
    if not isinstance(document, dict) or document.get("format") != FORMAT:
        raise source.error(f'this is not a plan file: it lacks "format": "{FORMAT}"')
    version = document.get("version")
    if type(version) is not int or version < 1:
        raise source.error(f"the plan file is damaged: its version is {quoted(version)}")
    if version > VERSION:
        raise source.error(
            f"it has format version {version}, and this sweepcov reads up to version {VERSION}; "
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


def _tolerance(document: dict[str, Any]) -> float:
    return _checks.number(document.get("tolerance", 1e-4), "tolerance", "non-negative")


def _claims(document: dict[str, Any]) -> Claims:
    problem = _read_problem(document["problem"], document.get("warnings", ()))
    _checks.choice(document["status"], "status", get_args(Status))
    patrols = document["patrols"]
    if not isinstance(patrols, list):
        raise InputError("patrols must be a list")
    triples = [tuple(patrol[key] for key in _PATROL) for patrol in patrols]
    for index, triple in enumerate(triples):
        if any(type(value) is not int for value in triple):
            raise InputError(f"patrols[{index}] needs whole numbers for {', '.join(_PATROL)}")
    if patrols and document["status"] not in ("optimal", "feasible"):
        raise InputError(f"it has patrols, but its status is {quoted(document['status'])}")

    def figure(key: str) -> float | None:
        return None if document[key] is None and not patrols else _checks.number(document[key], key)

    def per_poi(key: str) -> Floats | None:
        values = document.get(key)
        return None if values is None else _checks.per_poi(values, key, len(problem), "finite")

    def per_patrol(key: str) -> Floats:
        # NaN differs from nothing, so a patrol written in by hand need not state its figures.
        return np.array([_checks.number(p[key], key) if key in p else math.nan for p in patrols])

    return Claims(
        problem,
        triples,
        cost=figure("cost"),
        lower_bound=figure("lower_bound"),
        optimal_within=_tolerance(document) if document["status"] == "optimal" else None,
        sensors_used=figure("sensors_used"),
        late_pois=figure("late_pois"),
        gaps=per_poi("gaps"),
        lateness=per_poi("lateness"),
        lengths=per_patrol("length"),
        lap_times=per_patrol("lap_time"),
        patrol_costs=per_patrol("cost"),
    )


def _read_problem(fields: dict[str, Any], warnings: tuple[str, ...]) -> Problem:
    arguments = dict(fields["penalty"])
    penalties = {name: kind for kind, name in KINDS.items()}
    _checks.choice(kind := arguments.pop("kind"), "the penalty's kind", penalties)
    surveyed = {name: fields.get(name) for name in _SURVEYED}
    return Problem(
        **{name: fields[name] for name in _PER_POI},
        fleet=[SensorType(**sensor) for sensor in fields["fleet"]],
        names=fields["names"] or None,
        penalty=penalties[kind](**arguments),
        revisit=fields["revisit"],
        charge=fields["charge"],
        survey=Survey(fields.get("unit"), **surveyed, warnings=warnings),
    )
