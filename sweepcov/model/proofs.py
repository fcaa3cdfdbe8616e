"""The features of the model under which each bound and exact case has been argued.

A feature is any argument of a problem, its space or a sensor type that is not at its default. So a
new one needs no entry to be noticed, and until it is listed here, it turns every proof off.
"""

import inspect
from collections.abc import Iterator

import numpy as np

from .base import BaseProblem

_LABELS = {"name", "names", "survey", "places", "pois"}  # They change no rule of the model.

_FLEETS = {"count", "cost", "max_length", "braking", "line_speed"}
_BATTERIES = {"endurance", "recharge", "overhead", "reserve", "bases"}
_DEMANDS = {"weights", "dwells", "delays", "charge"}
_NETWORKS = {"Network"}
_SPACES = {"Network", "Plane", "degrees", "avoid"}
_ON_TIME = {"OnTime"}
_PENALTIES = {"Linear", "Power", "Piecewise"}
_SITES = {"base_costs", "base_capacities", "radius"}
_POINTS = _FLEETS | _BATTERIES | _DEMANDS | _SITES
_SPANS = {"ends", "lengths"}
_ANY_SCHEDULE = {"repeat"}
_EVERYTHING = _ANY_SCHEDULE | _POINTS | _SPANS | _SPACES | _ON_TIME | _PENALTIES | {"hours"}

#: docs/tour-methods.md has the argument for each.
HOLDS_UNDER = {
    "reach": _EVERYTHING,
    "exhaustive": _POINTS | _SPANS | _SPACES | _ON_TIME | _PENALTIES,
    "line": _POINTS | (_SPACES - {"avoid"}) | _ON_TIME | _PENALTIES,
    "pieces": _POINTS | _NETWORKS | _ON_TIME | _PENALTIES,
    "cover": _ANY_SCHEDULE | _POINTS | _SPACES | _ON_TIME | _PENALTIES,
    "priced cover": _ANY_SCHEDULE | _POINTS | _SPANS | _SPACES | _ON_TIME | _PENALTIES,
    "labels": _POINTS | _NETWORKS | _ON_TIME | _PENALTIES,
    "subtrees": _POINTS | _NETWORKS | _ON_TIME | _PENALTIES,
    "bases": _POINTS | _SPACES | _ON_TIME | _PENALTIES,
    "capacity": _POINTS | _SPANS | _SPACES | _ON_TIME,
    "cycle cover": _POINTS | _SPACES | _ON_TIME,
    "shares": _POINTS | _SPACES | _PENALTIES,
    "lone sensor": _POINTS | _SPANS | _SPACES | _ON_TIME | _PENALTIES,
    "whole sensors": _ANY_SCHEDULE | _POINTS | _SPANS | _SPACES | _ON_TIME,
    "as points": _ANY_SCHEDULE | _POINTS | _SPANS | _SPACES | _ON_TIME | _PENALTIES,
    "window": _ANY_SCHEDULE | _POINTS | _SPANS | _SPACES | _ON_TIME | {"hours"},
    "least flight": _EVERYTHING,
    "period": _EVERYTHING - {"hours"},
    "rates": _ANY_SCHEDULE | _POINTS | _SPACES | _ON_TIME,
    "open walks": _ANY_SCHEDULE | _POINTS | _SPACES | _ON_TIME,
    "own time": _ANY_SCHEDULE | _POINTS | _SPANS | _SPACES | _ON_TIME,
    "on-time relaxation": _ANY_SCHEDULE | _POINTS | _SPANS | _SPACES | _PENALTIES,
}


def is_argued(proof: str, problem: BaseProblem) -> bool:
    """Whether the proof holds for all that the problem uses."""
    return features_of(problem) <= HOLDS_UNDER[proof]


def features_of(problem: BaseProblem) -> frozenset[str]:
    return frozenset(problem._features() - _LABELS - {"penalty"})


def arguments_given(*values: object) -> set[str]:
    """The names of the arguments that any of these values was made with, defaults aside."""
    defaults = {kind: _defaults(kind) for kind in set(map(type, values))}
    return {name for value in values for name in _arguments_given(value, defaults[type(value)])}


def _arguments_given(value: object, defaults: dict[str, object]) -> Iterator[str]:
    for name, default in defaults.items():
        given = getattr(value, name, default)
        if given is not default and (default is None or np.any(given != default)):
            yield name


def _defaults(kind: type) -> dict[str, object]:
    arguments = inspect.signature(kind).parameters.values()
    return {each.name: each.default for each in arguments if each.default is not each.empty}
