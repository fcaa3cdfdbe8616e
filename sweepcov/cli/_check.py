"""Replay a plan file, independently of the solvers, and confirm its figures."""

import argparse

from .._text import counted, duration
from ..io.plan_file import replay_file
from ..problem import Problem
from ._summary import cost_text, print_doubts
from ._terminal import Exit

_FAULTS_SHOWN = 20


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("plan", metavar="PLAN", help='a plan file; "-" for standard input')


def run(arguments: argparse.Namespace) -> int:
    replay, problem = replay_file(arguments.plan)
    if replay.ok:
        limits = "lengths" if isinstance(problem, Problem) else "lengths, batteries"
        print(f"The plan holds: coverage, counts, {limits}, lateness and cost replay as stated.")
        print(
            f"Cost {cost_text(replay.cost)}; {replay.late_pois:,} of "
            f"{counted(len(replay.waits), 'POI')} late; "
            f"longest wait {duration(float(replay.waits.max()))}."
        )
        print_doubts(problem)
        return Exit.OK
    print("The plan does not hold:")
    for fault in replay.faults[:_FAULTS_SHOWN]:
        print(f"- {fault}")
    if len(replay.faults) > _FAULTS_SHOWN:
        print(f"- and {len(replay.faults) - _FAULTS_SHOWN:,} more")
    return Exit.NO_PLAN
