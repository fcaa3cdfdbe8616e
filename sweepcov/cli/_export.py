"""Turn a plan file into tables, GeoJSON, pictures or missions."""

import argparse

from ..io import read_plan
from ._outputs import add_output_arguments, checked_outputs, write_outputs
from ._summary import print_doubts
from ._terminal import Exit


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("plan", metavar="PLAN", help='a plan file; "-" for standard input')
    add_output_arguments(parser, required=True)


def run(arguments: argparse.Namespace) -> int:
    result = read_plan(arguments.plan)
    print_doubts(result.problem)
    source = "/dev/stdin" if arguments.plan == "-" else arguments.plan
    write_outputs(checked_outputs(arguments, result.problem, [source]), result)
    return Exit.NO_PLAN if result.plan is None else Exit.OK
