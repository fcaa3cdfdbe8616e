"""Draw a random problem from the ranges of the paper's experiment."""

import argparse
import shlex
import sys
from pathlib import Path

from .._lib import checks
from ..errors import InputError
from ..io.writers import check_writable, write_files
from ..path.instances import generate
from ._terminal import Exit, notify

_TYPES_SPELLED_OUT = 30

EXAMPLE = "sweepcov generate --pois 300 --sensors 50 -o pois.csv --fleet fleet.csv"


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("--pois", type=int, default=120, metavar="N", help="how many POIs (default 120)")
    add("--sensors", type=int, metavar="N", help="how many sensors (default: one for six POIs)")
    add("--types", type=int, metavar="N", help="how many speeds (default: groups of ten sensors)")
    add(
        "--seed",
        type=int,
        default=0,
        metavar="N",
        help="the same seed draws the same problem (default 0)",
    )
    add(
        "-o",
        "--output",
        type=Path,
        metavar="FILE",
        help="the POIs' .csv (default: standard output)",
    )
    add("--fleet", type=Path, metavar="FILE", help="also write the fleet to this .csv")


def run(arguments: argparse.Namespace) -> int:
    paths = [path for path in (arguments.output, arguments.fleet) if path is not None]
    for path in paths:
        if path.suffix.lower() != ".csv":
            raise InputError(f"{path}: generate writes CSV, so the name must end in .csv")
        check_writable(path)
    if len({path.resolve() for path in paths}) < len(paths):
        raise InputError("the POIs and the fleet need a file each")
    sensors = max(arguments.pois // 6, 1) if arguments.sensors is None else arguments.sensors
    seed = checks.whole(arguments.seed, "--seed")
    problem = generate(arguments.pois, sensors, types=arguments.types, rng=seed)

    # Every digit is kept, so that the files hold the very problem of `sweepcov.generate`.
    rows = enumerate(zip(problem.positions.tolist(), problem.periods.tolist(), strict=True), 1)
    pois = "name,position_m,period_s\n" + "".join(f"P{n},{x!r},{t!r}\n" for n, (x, t) in rows)
    fleet = "speed (m/s),count\n" + "".join(f"{s.speed!r},{s.count}\n" for s in problem.fleet)
    texts = {arguments.output: pois, arguments.fleet: fleet}
    write_files({path: texts[path].encode() for path in paths})
    if arguments.output is None:
        sys.stdout.write(pois)

    if arguments.fleet is None and len(problem.fleet) > _TYPES_SPELLED_OUT:
        notify("The fleet has too many types to spell out; write it with --fleet fleet.csv.")
        return Exit.OK
    specs = [word for s in problem.fleet for word in ("--sensor", f"{s.count}x{s.speed!r}m/s")]
    words = specs if arguments.fleet is None else ["--fleet", str(arguments.fleet)]
    notify(f"Solve it with: sweepcov solve {shlex.join([str(arguments.output or '-'), *words])}")
    return Exit.OK
