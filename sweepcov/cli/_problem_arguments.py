"""The arguments that describe a problem, shared by the commands that solve one."""

import argparse
import re
from typing import Any, get_args

from .._generic import AnyProblem
from .._lib import checks
from .._lib.spelling import spelled_for
from .._lib.text import quoted
from ..errors import InputError
from ..io import ROLES, Condition, NetworkOptions, no_recharge, read_fleet, read_plan
from ..io.plan_file import holds_a_plan
from ..model.fleet import SensorType
from ..model.hours import Hours, checked_hours
from ..model.money import amount_in, one_currency
from ..model.penalty import Linear, OnTime, Penalty, Power
from ..model.units import quantity, share
from ..path.problem import Charge, Problem, Revisit
from ..tours.problem import TourProblem
from ._flags import flag
from ._reading import problem_in
from ._terminal import notify

_SENSOR = re.compile(r"(?:([^,]*?)\s*[xX*\N{MULTIPLICATION SIGN}]\s*)?([^,]*)(?:,(.*))?", re.DOTALL)
_TIMES: dict[str, tuple[str, checks.Sign]] = {
    "endurance": ("endurance", "positive"),
    "battery": ("endurance", "positive"),
    "recharge": ("recharge", "non-negative"),
    "overhead": ("overhead", "non-negative"),
    "braking": ("braking", "non-negative"),
}
_FOR_ANY_TABLE = "encoding", "decimal", "skip_hidden"
_HOLDS = {
    "position": "positions along the path",
    "gap": "distances between neighbouring POIs",
    "lat": "latitudes",
    "lon": "longitudes",
}


def add_problem_arguments(parser: argparse.ArgumentParser) -> None:
    parser.usage = "%(prog)s POIS --period TIME --sensor SPEC [options]"
    parser.add_argument(
        "pois", metavar="POIS", help='a table, a map or a plan file; "-" for standard input'
    )

    add = parser.add_argument_group("the fleet and the costs").add_argument
    add(
        "--sensor",
        action="append",
        default=[],
        metavar="SPEC",
        help="a sensor type, such as 4x15m/s or 10x36km/h,cost=0.6,max_length=5km,name=quad; "
        "with a battery, add ,endurance=35min,recharge=30min,reserve=20%%, and if you know "
        "them ,overhead=90s,braking=5s,radius=7km,line_speed=6m/s. With no count, as many as "
        "needed; may be repeated",
    )
    add("--fleet", metavar="FILE", help="a table with a row for each sensor type")
    add("--period", metavar="TIME", help="how often to visit POIs with no period of their own")
    add(
        "--dwell",
        metavar="TIME",
        help="how long to stop at POIs with no dwell of their own (default 0s)",
    )
    add("--penalty", type=float, metavar="RATE", help="cost per second late per POI (default 1)")
    add("--exponent", type=float, metavar="E", help="charge RATE * lateness ** E (default 1)")
    add("--on-time", action="store_true", help="allow no POI to be late")
    add(
        "--revisit",
        choices=get_args(Revisit),
        default="longest_gap",
        help="whether a POI waits its longest real time between visits, or a whole lap "
        "(default longest_gap)",
    )
    add(
        "--charge",
        choices=get_args(Charge),
        default="per_poi",
        help="sum the POIs' penalties, or take each patrol's worst (default per_poi)",
    )

    add = parser.add_argument_group(
        "reading tables", "By default these are found from the file, and a notice says how."
    ).add_argument
    for role in ROLES:
        add(
            f"--{role}-column", metavar="NAME", help=f"the column of {_HOLDS.get(role, role + 's')}"
        )
    add("--unit", help="the unit of positions or gaps, such as km or ft")
    add("--period-unit", metavar="UNIT", help="the unit of the period column, such as min")
    add("--dwell-unit", metavar="UNIT", help="the unit of the dwell column")
    add("--gap-to", choices=("next", "previous"), help="which neighbour a gap leads to")
    add("--spans", action="store_true", help="each row is a span, with a POI at each end")
    add(
        "--order",
        choices=("file", "shortest"),
        help="how to join points that have no line (default: as in the file, with a warning if "
        "another order is clearly shorter)",
    )
    add(
        "--where",
        action="append",
        type=_condition,
        metavar="COLUMN=VALUE",
        help="keep only matching rows; the sign may be != < <= > or >=, and a|b is a choice; "
        "may be repeated",
    )
    add("--skip-incomplete", action="store_true", help="leave out rows with no readable position")
    add("--skip-hidden", action="store_true", help="leave out a sheet's hidden rows and columns")
    add("--sheet", metavar="NAME", help="the sheet of a workbook")
    add(
        "--encoding",
        metavar="NAME",
        help="the encoding of text that is not Unicode, such as cp1252",
    )
    add("--decimal", choices=("point", "comma"), help="the decimal mark, where it is ambiguous")

    add = parser.add_argument_group(
        "reading maps", "By default the map's points are the POIs, and all its lines the path."
    ).add_argument
    add("--route", metavar="FILE", help="a map, or a table of vertices, whose line is the path")
    add("--every", metavar="LENGTH", help="make a POI at this spacing along the line")
    add("--vertices", action="store_true", help="make a POI at each vertex of the line")
    add(
        "--with-points",
        action="store_true",
        help="beside those, visit all the file's points (default: those that have a period)",
    )
    add("--pieces", type=_pieces, metavar="N,N-N", help="which pieces of line to use, by number")
    add(
        "--join-within",
        metavar="LENGTH",
        help="the widest break to bridge between pieces (default 10m)",
    )
    add("--layer", metavar="NAME", help="the layer, or the KML folder, to use")
    add(
        "--crs",
        help="the coordinate system of a map, or of eastings and northings, such as EPSG:32633",
    )

    add = parser.add_argument_group("lines and zones").add_argument
    add(
        "--cover-lines",
        action="store_true",
        help="see all of every line, and of every ring of a polygon",
    )
    add("--merge-within", metavar="LENGTH", help="count lines this near as one (default 0.5m)")
    add("--span-length", metavar="LENGTH", help="how finely to cut the lines (default: chosen)")
    add(
        "--avoid",
        action="append",
        metavar="FILE",
        help="a map of zones that no flight may enter, or a table of circles; may be repeated",
    )
    add("--avoid-margin", metavar="LENGTH", help="how far to keep from them (default 25m)")

    add = parser.add_argument_group(
        "tours", "Any of these plans tours, as do a battery, lines that branch, and a polygon."
    ).add_argument
    add("--tours", action="store_true", help="plan tours even where the input is one path")
    add("--repeat", action="store_true", help="visit urgent POIs more often than the rest")
    add("--loop", action="store_true", help="join the end of the line to its start")
    add("--edges", metavar="FILE", help="the network: a table of from, to and length, or a map")
    for role, holds in (("from", "first nodes"), ("to", "second nodes"), ("length", "lengths")):
        add(f"--{role}-column", metavar="NAME", help=f"the column of the edges' {holds}")
    add("--node-column", metavar="NAME", help="the column that names the POIs' nodes")
    add("--ignore-nodes", action="store_true", help="join a map's lines by geometry, not by names")
    add(
        "--travel",
        choices=("network", "straight"),
        help="keep to the lines (the default), or fly straight between what is to be seen",
    )
    add("--bases", metavar="FILE", help="a table or a map of the places that may hold a dock")
    add(
        "--base",
        action="append",
        metavar="NAME",
        help="a POI or a listed base that may hold a dock; may be repeated (default: any)",
    )
    add("--base-cost", metavar="COST", help="what a site costs, once (default 0)")
    add("--base-capacity", type=int, metavar="N", help="the most sensors at a site (default: any)")
    for role, holds in (("cost", "costs"), ("capacity", "capacities")):
        add(f"--base-{role}-column", metavar="NAME", help=f"the column of the sites' own {holds}")
    add(
        "--skip-unreachable",
        action="store_true",
        help="plan for what can be reached, and name the rest",
    )

    group = parser.add_argument_group(
        "the other files", "Each is as --sheet, --layer or --where, for that file alone."
    )
    add_file_options(group, "fleet", "sheet")
    for file in ("route", "edges", "bases"):
        add_file_options(group, file, "sheet", "layer")
    add_file_options(group, "avoid", "layer")


def add_hours_argument(parser: argparse.ArgumentParser, purpose: str) -> None:
    add = parser.add_argument_group("the rota").add_argument
    add("--hours", metavar="WINDOW", help=f"{purpose} these hours of each day, as 07:00-19:00")


def add_file_options(group: Any, file: str, *parts: str) -> None:
    add = group.add_argument
    for part in parts:
        add(f"--{file}-{part}", metavar="NAME", help=f"the {part} of --{file}")
    add(
        f"--{file}-where",
        action="append",
        type=_condition,
        metavar="COLUMN=VALUE",
        help=f"the rows of --{file} to keep",
    )


def add_limit_arguments(parser: argparse.ArgumentParser, default: str, scope: str) -> Any:
    group = parser.add_argument_group("solving")
    group.add_argument(
        "--time-limit",
        type=_time_limit,
        default=default,
        metavar="TIME",
        help=f'{scope} (default {default}); "none" for no limit',
    )
    group.add_argument(
        "--tolerance",
        type=float,
        default=1e-4,
        metavar="GAP",
        help="the relative gap to the bound that counts as optimal (default 1e-4)",
    )
    return group


def input_files(arguments: argparse.Namespace) -> list[str]:
    files = [arguments.pois, arguments.fleet, arguments.route, arguments.edges, arguments.bases]
    files += [*(arguments.avoid or ()), *(getattr(arguments, "terrain", None) or ())]
    return ["/dev/stdin" if file == "-" else file for file in files if file is not None]


def read_problem(arguments: argparse.Namespace, stand_in_period: bool = False) -> AnyProblem:
    hours = _hours(arguments)
    with one_currency():
        if arguments.base_cost is not None:
            arguments.base_cost = amount_in(arguments.base_cost, "--base-cost")
        if holds_a_plan(arguments.pois):
            problem = _saved_problem(arguments)
        else:
            problem = _problem_of_files(arguments, stand_in_period)
    changes = {
        name: value for name, value in (("hours", hours), ("repeat", arguments.repeat)) if value
    }
    if changes:
        tours = problem if isinstance(problem, TourProblem) else TourProblem.from_path(problem)
        problem = tours.replace(**changes)
    return problem


def _hours(arguments: argparse.Namespace) -> Hours | None:
    """For a window of the whole day, the arguments are changed to those of no window."""
    if getattr(arguments, "hours", None) is None:
        return None
    has_penalty = arguments.penalty is not None or arguments.exponent is not None
    if (hours := checked_hours(arguments.hours)) is None:
        arguments.hours = None
        arguments.on_time |= not (has_penalty or holds_a_plan(arguments.pois))
    elif has_penalty:
        raise InputError("--hours lets no POI be late, so it takes no --penalty or --exponent")
    return hours


def _fleet(arguments: argparse.Namespace) -> list[SensorType]:
    fleet = [_sensor(spec) for spec in arguments.sensor]
    if arguments.fleet is not None:
        with spelled_for("fleet"):
            fleet += read_fleet(
                arguments.fleet,
                sheet=arguments.fleet_sheet,
                encoding=arguments.encoding,
                decimal=arguments.decimal,
                skip_hidden=arguments.skip_hidden,
                on_notice=notify,
                where=arguments.fleet_where,
            )
    return fleet


def _problem_of_files(arguments: argparse.Namespace, stand_in_period: bool) -> AnyProblem:
    fleet, penalty = _fleet(arguments), _penalty(arguments)
    if not fleet:
        raise InputError("the fleet is empty: give --sensor, such as --sensor 4x15m/s, or --fleet")
    rest = {"penalty": penalty, "charge": arguments.charge}
    return problem_in(arguments, fleet, rest | ({"periods": 1.0} if stand_in_period else {}))


def _saved_problem(arguments: argparse.Namespace) -> AnyProblem:
    """That of a plan file, with any fleet that is given in place of its own."""
    allowed = {"skip_unreachable", *(_FOR_ANY_TABLE if arguments.fleet else ())}
    for name in (*NetworkOptions.__annotations__, "penalty", "exponent", "on_time"):
        given = getattr(arguments, name)
        if given is not None and given is not False and name not in allowed:
            raise InputError(f"a plan file holds its whole problem, so it takes no {flag(name)}")
    problem: AnyProblem = read_plan(arguments.pois).problem
    if not (fleet := _fleet(arguments)):
        notify("The problem is that of the plan file.")
        return problem
    notify("The problem is that of the plan file, with the given fleet in place of its own.")
    if isinstance(problem, Problem) and any(sensor.endurance for sensor in fleet):
        return TourProblem.from_path(problem, fleet=fleet)
    return problem.replace(fleet=fleet)


def _penalty(arguments: argparse.Namespace) -> Penalty:
    if arguments.on_time:
        if arguments.penalty is not None or arguments.exponent is not None:
            raise InputError("--on-time forbids lateness, so it takes no --penalty or --exponent")
        return OnTime()
    given = 1.0 if arguments.penalty is None else arguments.penalty
    rate = checks.number(given, "--penalty", "non-negative")
    if arguments.exponent is None:
        return Linear(rate)
    return Power(rate, checks.number(arguments.exponent, "--exponent", "positive"))


def _sensor(spec: str) -> SensorType:
    match = _SENSOR.fullmatch(spec.strip())
    assert match is not None  # Any text matches; the parts are checked below.
    try:
        if re.match(r"\d", match[3] or ""):
            raise InputError("write decimals with a point, as in 1.5m/s")
        fields: dict[str, Any] = {
            "count": None if match[1] is None else _number(match[1], "count"),
            "speed": quantity(match[2], "speed", "speed", "positive"),
        }
        if not match[2].strip().endswith("m/s"):  # So that results show the speed as it was typed.
            fields["name"] = re.sub(r"(?<=\d)\s*(?=[^\d.e+-])", " ", match[2].strip(), count=1)
        given: dict[str, str] = {}
        for part in filter(None, (match[3] or "").split(",")):
            key, _, value = (text.strip() for text in part.partition("="))
            setting = _TIMES[key][0] if key in _TIMES else key.replace("-", "_")
            if given.setdefault(setting, value) != value:
                raise InputError(f"{setting} is given twice; give it once")
            if key == "cost":
                fields[key] = amount_in(value, key)
            elif key in ("max_length", "max-length", "radius"):
                fields[key.replace("-", "_")] = quantity(value, "length", key, "non-negative")
            elif key in ("line_speed", "line-speed"):
                fields["line_speed"] = quantity(value, "speed", key, "positive")
            elif key in _TIMES:
                name, sign = _TIMES[key]
                fields[name] = quantity(value, "time", key, sign)
            elif key == "reserve":
                fields[key] = share(value, key)
            elif key == "name":
                fields[key] = value
            else:
                raise InputError(
                    f"{quoted(part)} is not cost=, max_length=, endurance=, recharge=, reserve=, "
                    "overhead=, braking=, radius=, line_speed= or name="
                )
        if "endurance" in fields and "recharge" not in fields:
            notify(no_recharge(f"--sensor {quoted(spec)}", "Add one, as in recharge=30min or 0s."))
        return SensorType(**fields)
    except InputError as error:
        raise InputError(f"--sensor {quoted(spec)}: {error}") from None


def _number(text: str, name: str) -> float:
    try:
        return float(text)
    except ValueError:
        raise InputError(f"{name} must be a number, not {quoted(text)}") from None


def _condition(text: str) -> str:
    try:
        Condition.of_text(text)
    except InputError as error:
        raise argparse.ArgumentTypeError(str(error)) from None
    return text


def _pieces(text: str) -> list[int]:
    ranges = [re.fullmatch(r"\s*(\d{1,6})(?:-(\d{1,6}))?\s*", part) for part in text.split(",")]
    numbers = [n for m in ranges if m for n in range(int(m[1]), int(m[2] or m[1]) + 1)]
    if not all(ranges) or not numbers:
        raise argparse.ArgumentTypeError(f"{quoted(text)} is not a list of numbers such as 1,3-5")
    return numbers


def _time_limit(text: str) -> float | None:
    try:
        return None if text == "none" else quantity(text, "time", "", "non-negative")
    except InputError as error:
        raise argparse.ArgumentTypeError(str(error).removeprefix(": ")) from None
