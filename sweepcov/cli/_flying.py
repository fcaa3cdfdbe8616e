"""The options that say how missions are flown, shared by the commands that plan or export them."""

import argparse
from typing import Any

from .._generic import AnyProblem
from ..flying import ACCELERATION, THINNING, FlightOptions, flying_of
from ._terminal import notify


def add_flight_arguments(parser: argparse.ArgumentParser, purpose: str) -> None:
    add = parser.add_argument_group("flying").add_argument
    add("--altitude", metavar="LENGTH", help=f"the missions' height, such as 60m; {purpose}")
    add(
        "--terrain",
        action="append",
        metavar="FILE",
        help="a raster of elevations, to keep that height above; may be repeated",
    )
    add("--terrain-unit", metavar="UNIT", help="the unit of its heights, where it does not say")
    add(
        "--thinning",
        metavar="LENGTH",
        help=f"how far a mission may stray from the line to save waypoints (default {THINNING:g}m)",
    )
    add(
        "--acceleration",
        type=float,
        metavar="A",
        help=f"the multicopter's, in m/s² (default {ACCELERATION:g})",
    )


def flight_options(arguments: argparse.Namespace) -> dict[str, Any]:
    return {name: getattr(arguments, name) for name in FlightOptions.__annotations__}


def planning_options(arguments: argparse.Namespace, problem: AnyProblem) -> dict[str, Any]:
    """Those that the problem can be planned with. It says where a battery is left unguarded."""
    options = flight_options(arguments)
    if flying_of(options, problem.survey.allowances) is None:
        if any(
            sensor.endurance and not (sensor.reserve or sensor.overhead or sensor.braking)
            for sensor in problem.fleet
        ):
            notify(
                "The battery has no reserve, and no allowance for take-off, stops or corners. For "
                "missions that come home, add reserve=20% to the sensor and give --altitude."
            )
        return {}
    if problem._ground().coordinates is None:
        notify(
            "Warning: there are no coordinates, so --altitude cannot allow for flight. Give the "
            "sensor an overhead= and a braking= instead."
        )
        return {}
    return options
