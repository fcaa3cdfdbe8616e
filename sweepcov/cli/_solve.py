"""Plan sensors, sites and flights for the POIs of a table or a map."""

import argparse
from typing import Any

from .._lib import checks
from .._lib.text import significant
from ..errors import InputError
from ..model.run import AnyRun
from ..planning.methods import METHODS, TOUR_METHODS, MethodSettings, settings_of
from ..report import bound_text
from ..tours.problem import TourProblem
from ._advice import with_warnings
from ._flags import flag
from ._flying import add_flight_arguments
from ._outputs import add_listing_arguments, add_output_arguments, checked_outputs, deliver
from ._planning import planning
from ._problem_arguments import (
    add_hours_argument,
    add_limit_arguments,
    add_problem_arguments,
    input_files,
    read_problem,
)
from ._reading import reason_for_tours
from ._terminal import Exit, notify, progress

EXAMPLE = """\
sweepcov solve towers.csv --period 10min --sensor 6x12m/s -o report.html
sweepcov solve feeder.geojson --every 500m --period 2h \\
    --sensor 12m/s,endurance=35min,recharge=30min"""

_SETTINGS: dict[str, tuple[type, str, str]] = {
    "formulation": (str, "NAME", "the integer program, flow or the paper's cover (default flow)"),
    "population": (int, "N", "the individuals in a generation (default 100)"),
    "generations": (int, "N", "how many to breed (default 1000)"),
    "crossover_rate": (float, "P", "the chance that a pair is crossed (default 0.8)"),
    "mutation_rate": (float, "P", "the chance that a child mutates (default 0.8; for gasa, 0.2)"),
    "start_temperature": (float, "COST", "where annealing starts (default: a patrol's cost / 10)"),
    "end_temperature": (float, "COST", "where annealing ends (default: its start / 100)"),
    "cooling": (float, "FACTOR", "on the temperature, at each step (default 0.7)"),
    "threads": (int, "N", "the cores to use, which never changes the plan (default: all)"),
    "use_all_time": (bool, "", "search until the time limit (default: until nothing is gained)"),
}


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_problem_arguments(parser)
    add = add_limit_arguments(parser, "60s", "when to settle for the best plan so far").add_argument
    add("--method", choices=METHODS, default="exact", help="how to solve it (default exact)")
    add("--seed", type=int, default=0, metavar="N", help="for ga, gasa and tours (default 0)")
    for name in MethodSettings.__annotations__:
        owners = " and ".join(method for method in METHODS if name in settings_of(method))
        kind, shape, meaning = _SETTINGS[name]
        if kind is bool:
            add(flag(name), action="store_const", const=True, help=f"for {owners}: {meaning}")
        else:
            add(flag(name), type=kind, metavar=shape, help=f"for {owners}: {meaning}")
    add_hours_argument(parser, "fly only within")
    add_flight_arguments(parser, "plans for the time that flight really takes")
    add_output_arguments(parser)
    add_listing_arguments(parser)


def run(arguments: argparse.Namespace) -> int:
    settings = _settings(arguments)
    seed = checks.whole(arguments.seed, "--seed")
    problem = read_problem(arguments)
    if isinstance(problem, TourProblem) and arguments.method not in TOUR_METHODS:
        reason = reason_for_tours(arguments, [*problem.fleet]) or "of the input"
        raise InputError(
            f"--method {arguments.method} plans only paths, and this takes tours because {reason}; "
            "for tours, use --method exact or --method greedy"
        )
    outputs = checked_outputs(arguments, problem, input_files(arguments))
    terms = arguments.time_limit, arguments.method, seed
    with planning(arguments, problem, *terms, **settings) as (planner, problem):
        with progress(lambda: _state(planner.run)):
            result = planner.answer(problem)
        if result.status == "feasible" or (arguments.json and result.plan is None):
            notify(result.message)
        deliver(with_warnings(result, arguments, planner.notices), outputs, arguments)
    return Exit.NO_PLAN if result.plan is None else Exit.OK


def _settings(arguments: argparse.Namespace) -> dict[str, Any]:
    given = {name: getattr(arguments, name) for name in MethodSettings.__annotations__}
    settings = {name: value for name, value in given.items() if value is not None}
    for name in settings.keys() - settings_of(arguments.method):
        raise InputError(f"{flag(name)} is not a setting of --method {arguments.method}")
    return settings


def _state(run: AnyRun | None) -> str:
    if run is None or run.plan is None:
        return "no plan yet"
    bound = f", lower bound {bound_text(run.lower_bound)}" if run.lower_bound > 0 else ""
    return f"{run.method}: cost {significant(run.cost)}{bound}  (Ctrl-C keeps this plan)"
