"""Plan patrols or tours for a table or a map of POIs."""

import argparse
import sys
from typing import Any

from .. import _checks
from ..errors import InputError
from ..io.plan_file import plan_json
from ..methods import METHODS, AnyRun, Settings, finish_run, settings_of, start_run
from ._flags import flag
from ._outputs import add_output_arguments, checked_outputs, write_outputs
from ._problem_arguments import (
    add_limit_arguments,
    add_problem_arguments,
    input_files,
    read_problem,
)
from ._summary import cost_text, print_summary
from ._terminal import Exit, notify, progress

_SETTING_TYPES = {"formulation": str, "population": int, "generations": int, "threads": int}


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_problem_arguments(parser)
    add = add_limit_arguments(parser, "60s", "when to settle for the best plan so far").add_argument
    add("--method", choices=METHODS, default="exact", help="default exact")
    add("--seed", type=int, default=0, metavar="N", help="for ga, gasa and tours (default 0)")
    for name in Settings.__annotations__:
        owners = " and ".join(method for method in METHODS if name in settings_of(method))
        add(flag(name), type=_SETTING_TYPES.get(name, float), metavar="X", help=f"for {owners}")
    add = add_output_arguments(parser, required=False).add_argument
    add("--json", action="store_true", help="print the plan file instead of the summary")
    add("--all", action="store_true", help="list every patrol or tour, and every late POI")


def run(arguments: argparse.Namespace) -> int:
    settings = _settings(arguments)
    seed = _checks.whole(arguments.seed, "--seed")
    problem = read_problem(arguments)
    outputs = checked_outputs(arguments, problem, input_files(arguments))

    solving = start_run(problem, arguments.method, arguments.time_limit, arguments.tolerance, seed)
    try:
        with progress(lambda: _state(solving)):
            result = finish_run(solving, settings)
        status = Exit.NO_PLAN if result.plan is None else Exit.OK
    except KeyboardInterrupt:
        found = "this is the best plan so far" if solving.plan else "there is no plan yet"
        result, status = solving.result(f"Interrupted; {found}."), Exit.INTERRUPTED
    if result.status == "feasible" or (arguments.json and result.plan is None):
        notify(result.message)

    try:
        write_outputs(outputs, result)
    finally:
        if arguments.json:
            sys.stdout.write(plan_json(result))
        else:
            print_summary(result, arguments.all)
    return status


def _settings(arguments: argparse.Namespace) -> dict[str, Any]:
    given = {name: getattr(arguments, name) for name in Settings.__annotations__}
    settings = {name: value for name, value in given.items() if value is not None}
    for name in settings.keys() - settings_of(arguments.method):
        raise InputError(f"{flag(name)} is not a setting of --method {arguments.method}")
    return settings


def _state(solving: AnyRun) -> str:
    if solving.plan is None:
        return f"{solving.method}: no plan yet"
    bound = f", lower bound {cost_text(solving.lower_bound)}" * (solving.lower_bound > 0)
    return f"{solving.method}: cost {cost_text(solving.cost)}{bound}  (Ctrl-C keeps this plan)"
