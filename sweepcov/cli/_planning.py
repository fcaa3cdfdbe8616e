"""From a command's arguments to the planner that it solves with."""

import argparse
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from .._generic import AnyProblem
from ..model.run import Method
from ..planning import Planner
from ..report import unreached_text
from ._flying import planning_options
from ._signals import saving_first
from ._terminal import notify

_UNREACHED_SHOWN = 20


@contextmanager
def planning(
    arguments: argparse.Namespace,
    problem: AnyProblem,
    time_limit: float | None,
    method: Method = "exact",
    seed: int = 0,
    **settings: Any,
) -> Iterator[tuple[Planner, AnyProblem]]:
    """A planner, and the problem that it has prepared. A signal stops it as a time limit would."""
    settings |= planning_options(arguments, problem)
    settings["skip_unreachable"] = arguments.skip_unreachable
    planner = Planner(method, time_limit, arguments.tolerance, seed, **settings)
    with saving_first(planner.stop):
        prepared = planner.prepared(problem)
        if len(prepared) < len(problem):
            notify(f"{unreached_text(prepared, _UNREACHED_SHOWN)}.")
        yield planner, prepared
        for doubt in planner.doubts:
            if doubt not in planner.notices:  # Which the command has shown.
                notify(doubt)
