"""Compiles and calls plain_program.c."""

import ctypes
import functools
import math
import subprocess
import time
from pathlib import Path

import numpy as np

import sweepcov as sc

SOURCE = Path(__file__).with_suffix(".c")


@functools.cache
def _optimum():
    library = SOURCE.parents[1] / "build" / "plain_program.so"
    library.parent.mkdir(exist_ok=True)
    subprocess.run(["cc", "-O3", "-shared", "-fPIC", "-o", library, SOURCE, "-lm"], check=True)
    function = ctypes.CDLL(str(library)).optimum
    function.restype = ctypes.c_double
    return function


def steps(problem):
    """The size of its inner loop."""
    states = math.prod(sensor.count + 1 for sensor in problem.fleet)
    return states * len(problem.fleet) * len(problem) ** 2 / 2


def solve(problem):
    """Seconds and the optimum."""
    penalty, fleet = problem.penalty, problem.fleet
    on_time = isinstance(penalty, sc.OnTime)
    points = [point for point in getattr(penalty, "points", ()) if point[0] > 0]
    knots = np.array([(0, 0), *points] if points else [], float).reshape(-1, 2)
    periods, classes = np.unique(problem.periods, return_inverse=True)
    whole = [len(problem), len(fleet), len(periods), len(knots)]
    whole += [problem.revisit == "round_trip", problem.charge == "per_patrol" or on_time]
    real = [math.inf if on_time else getattr(penalty, "rate", 0), getattr(penalty, "exponent", 1)]
    dwelt = np.cumsum(problem.dwells) - problem.dwells / 2
    columns = [problem.positions, dwelt, problem.periods, problem.weights, periods, *knots.T]
    columns += zip(*[(s.speed, s.cost, s.max_length or math.inf) for s in fleet], strict=True)
    arrays = [np.array(column, float) for column in columns]
    arrays += [np.array(column, np.int64) for column in (classes, [s.count for s in fleet])]
    record = np.array(whole, np.int64).tobytes() + np.array(real, float).tobytes()
    record += np.array([array.ctypes.data for array in arrays], np.uintp).tobytes()
    optimum = _optimum()
    started = time.perf_counter()
    cost = optimum(record)
    return time.perf_counter() - started, cost
