"""Warnings about a plan that is right for its problem, but may not be what was meant."""

import argparse
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from .._generic import AnyProblem
from .._lib.text import counted
from ..model.base import moved
from ..planning.result import AnyResult
from ..tours.problem import TourProblem
from ..tours.space import Network
from ._spacing import spacing_warning
from ._terminal import notify


def with_warnings(
    result: AnyResult, arguments: argparse.Namespace, more: Sequence[str] = ()
) -> AnyResult:
    """Give them, and return the result with them among its notices, so that a report has them."""
    if (plan := result.plan) is None:
        return result
    sensors = int(plan.sensors_by_type.sum())
    work = float(plan.lap_times.sum() / plan.problem.periods.min())
    found = [_parts_warning(plan.problem, sensors, work), spacing_warning(plan, arguments)]
    if not (warnings := [each for each in (*found, *more) if each is not None]):
        return result
    for warning in warnings:
        if result.status != "feasible" or warning not in result.message:  # Which has been shown.
            notify(warning)
    survey = plan.problem.survey
    problem = plan.problem.replace(survey=replace(survey, notices=(*survey.notices, *warnings)))
    return replace(result, problem=problem, plan=moved(plan, problem))


def _parts_warning(problem: AnyProblem, sensors: int, work: float) -> str | None:
    """`work` is the number of sensors that the plan's laps could keep busy at the most."""
    if not isinstance(problem, TourProblem) or not isinstance(problem.space, Network):
        return None
    parts = len(np.unique(problem.space._metric.parts(problem.pois)))
    if parts == 1 or sensors - work < max(1, sensors / 4) or 2 * parts <= sensors:
        return None
    remedy = "Add edges between them if sensors may travel there."
    if problem.survey.places is not None:
        remedy = "With --travel straight, sensors fly between the parts"
        remedy += "." if problem.ends is not None else "; add --cover-lines to see all the line."
    return (
        f"Warning: the network's {parts:,} parts set the count of {counted(sensors, 'sensor')}, "
        f"because each part needs its own. {remedy}"
    )
