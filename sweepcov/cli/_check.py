"""Replay a plan file, independently of the solvers, and confirm its figures."""

import argparse

import numpy as np

from .._lib.text import duration, significant
from ..io.plan_file import replay_file
from ..path.problem import Problem
from ..report import doubts, share_text
from ._terminal import Exit, show

_FAULTS_SHOWN = 20

EXAMPLE = "sweepcov check plan.json"


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("plan", metavar="PLAN", help='a plan file; "-" for standard input')


def run(arguments: argparse.Namespace) -> int:
    replay, problem = replay_file(arguments.plan)
    if replay.ok:
        is_late = np.argsort(np.argsort(problem.periods - replay.waits)) < replay.late_pois
        limits = "lengths" if isinstance(problem, Problem) else "lengths, batteries, sites"
        show(
            f"The plan holds: coverage, counts, {limits}, lateness, cost and rota replay as stated."
        )
        show(
            f"Cost {significant(replay.cost)}; {share_text(problem, is_late)} late; "
            f"longest wait {duration(float(replay.waits.max()))}."
        )
        show(*doubts(problem))
        return Exit.OK
    show("The plan does not hold:")
    for fault in replay.faults[:_FAULTS_SHOWN]:
        show(f"- {fault}")
    if len(replay.faults) > _FAULTS_SHOWN:
        show(f"- and {len(replay.faults) - _FAULTS_SHOWN:,} more")
    return Exit.NO_PLAN
