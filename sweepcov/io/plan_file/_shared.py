"""What the plan files of paths and of tours have in common."""

import math
from dataclasses import asdict
from typing import Any, get_args

import numpy as np

from ..._generic import AnyProblem
from ..._lib import checks
from ..._lib.text import quoted
from ..._lib.types import Floats
from ...errors import InputError
from ...model.fleet import SensorType
from ...model.penalty import KINDS
from ...model.status import Status
from ._later import flights_in, surveyed_in

Fields = dict[str, Any]

PER_POI = ("periods", "weights", "dwells")
WITH_A_PLAN = ("optimal", "feasible")


def listed_or_none(array: Any) -> Any:
    return None if array is None else array.tolist()


def penalty_fields(problem: AnyProblem) -> Fields:
    return {"kind": KINDS[type(problem.penalty)], **asdict(problem.penalty)}


def arguments_in(fields: Fields) -> Fields:
    """Those that both kinds of problem take."""
    arguments = dict(fields["penalty"])
    penalties = {name: kind for kind, name in KINDS.items()}
    checks.choice(kind := arguments.pop("kind"), "the penalty's kind", penalties)
    return {name: fields[name] for name in PER_POI} | {
        "fleet": [SensorType(**sensor) for sensor in fields["fleet"]],
        "delays": fields.get("delays", 0),
        "names": fields["names"] or None,
        "penalty": penalties[kind](**arguments),
        "charge": fields["charge"],
    }


def survey_in(document: Fields) -> Fields:
    """The arguments of a survey that both kinds of problem have."""
    sentences = {name: document.get(name, ()) for name in ("warnings", "notices")}
    return sentences | surveyed_in(document["problem"])


def tolerance_of(document: Fields) -> float:
    return checks.number(document.get("tolerance", 1e-4), "tolerance", "non-negative")


def entries_in(document: Fields, key: str) -> list[Fields]:
    """The patrols or the tours."""
    checks.choice(document["status"], "status", get_args(Status))
    entries = document[key]
    if not isinstance(entries, list):
        raise InputError(f"{key} must be a list")
    if entries and document["status"] not in WITH_A_PLAN:
        raise InputError(f"it has {key}, but its status is {quoted(document['status'])}")
    return entries


def totals_in(document: Fields, entries: list[Fields]) -> Fields:
    totals: Fields = {
        key: None if document[key] is None and not entries else checks.number(document[key], key)
        for key in ("cost", "lower_bound", "sensors_used", "late_pois")
    }
    if document["status"] == "optimal":
        totals["optimal_within"] = tolerance_of(document)
    if "flights" in document:
        totals["flights"] = flights_in(document["flights"])
    return totals


def per_poi(document: Fields, key: str, size: int) -> Floats | None:
    values = document.get(key)
    return None if values is None else checks.per_poi(values, key, size, "finite")


def per_entry(entries: list[Fields], key: str) -> Floats:
    """NaN differs from nothing, so an entry written in by hand need not state its figures."""
    return np.array(
        [checks.number(each[key], key) if key in each else math.nan for each in entries]
    )
