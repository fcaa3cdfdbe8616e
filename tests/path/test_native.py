"""The kernels under threads, repetition, signals and extreme input."""

import signal
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import numpy as np
import pytest
from problems import varied

import sweepcov as sc

linux_only = pytest.mark.skipif(sys.platform != "linux", reason="reads Linux's own figures")
LINE = np.arange(40) * 100.0
MANY = 100_000

#: For each name, a problem and its optimum, which can be worked out by hand.
EXTREMES = {
    "far_out": (
        lambda: sc.Problem(1e9 + LINE / 1e5, 0.0071, [sc.SensorType(1, None)], penalty=sc.OnTime()),
        10,
    ),
    "tiny_rate": (lambda: sc.Problem([0, 100], 10, [10, 10], penalty=sc.Linear(1e-9)), 1 + 2e-8),
    "huge_rate": (
        lambda: sc.Problem(LINE, 20, [sc.SensorType(10, 19)], penalty=sc.Linear(1e9)),
        8e10 + 19,
    ),
    "huge_rate_on_time": (
        lambda: sc.Problem(LINE, 20, [sc.SensorType(10, 25)], penalty=sc.Linear(1e9)),
        20,
    ),
    "one_place": (lambda: sc.Problem(np.zeros(MANY), 1, [sc.SensorType(1, 5)]), 1),
    "one_poi": (lambda: sc.Problem([7], 1, [1], dwells=100, penalty=sc.OnTime()), 1),
    "no_cost": (lambda: sc.Problem(LINE, 1, [sc.SensorType(1, None, cost=0)]), 0),
    "no_weight": (lambda: sc.Problem(np.arange(MANY), 1, [sc.SensorType(1, 9)], weights=0), 1),
    "a_billion": (lambda: sc.Problem(LINE, 20, [sc.SensorType(10, 10**9)] * 3), 20),
    "one_sensor": (lambda: sc.Problem(np.arange(MANY), 1, [2]), 1 + 0.75 * MANY**2 - 1.5 * MANY),
}


def solve_extreme(name, method):
    make, optimum = EXTREMES[name]
    try:
        result = sc.solve(
            make(), method, time_limit=30 if method == "exact" else 1.5, tolerance=1e-9
        )
    except sc.InputError as refusal:
        assert method == "milp" and "too large for memory" in str(refusal)
        return
    assert result.lower_bound <= optimum * (1 + 1e-9) and result.cost >= optimum * (1 - 1e-9)
    assert result.status == "optimal" or method != "exact"
    assert result.status != "optimal" or result.cost == pytest.approx(optimum, rel=2e-9)
    assert result.plan is None or sc.check(result).ok


def run_python(script, **options):
    folders = [str(folder) for folder in Path(__file__).parents[:2]]
    prelude = f"import sys; sys.path[:0] = {folders!r}\n"
    return subprocess.Popen([sys.executable, "-P", "-c", prelude + script], text=True, **options)


@pytest.mark.parametrize("method", ["exact", "milp", "greedy", "ga", "gasa"])
@pytest.mark.parametrize("name", EXTREMES)
def test_extreme_input(name, method):
    solve_extreme(name, method)


@pytest.mark.slow
@linux_only
@pytest.mark.memory
def test_extreme_input_within_four_gibibytes():
    script = """
import resource
resource.setrlimit(resource.RLIMIT_AS, (2**32, 2**32))
from test_native import EXTREMES, solve_extreme
for name in EXTREMES:
    for method in ("exact", "greedy", "ga"):
        solve_extreme(name, method)
"""
    assert run_python(script).wait() == 0


@pytest.mark.slow
@linux_only
@pytest.mark.memory
def test_memory_stays_flat_over_ten_thousand_solves():
    problem = sc.generate(40, 7, types=3)
    runs = [("exact", {}), ("greedy", {}), ("ga", {"generations": 2, "population": 20})]
    runs += [("gasa", {"generations": 1, "population": 4, "threads": 2})]

    def pages_after(rounds):
        for _ in range(rounds):
            for method, options in runs:
                sc.solve(problem, method, **options)
        return int(Path("/proc/self/statm").read_text().split()[1])

    warm = pages_after(200)
    assert pages_after(2500) - warm < 256


def test_threads_agree_with_serial_solves():
    methods = [
        ("exact", {}),
        ("greedy", {}),
        ("ga", {"generations": 20}),
        ("gasa", {"generations": 2}),
    ]
    jobs = [(varied(seed, 300, 5), *method) for seed in range(6) for method in methods] * 2

    def plan_of(job):
        return sc.solve(job[0], job[1], **job[2]).plan

    with ThreadPoolExecutor(6) as pool:
        assert list(pool.map(plan_of, jobs)) == list(map(plan_of, jobs))


@pytest.mark.skipif(sys.platform == "win32", reason="sends a POSIX signal")
@pytest.mark.parametrize(
    "call",
    [
        "sc.solve(sc.generate(300_000, 100), tolerance=0, time_limit=None)",
        "sc.solve(sc.generate(900_000, 8), 'greedy', time_limit=None)",
        "sc.solve(sc.generate(9000, 900), 'gasa', cooling=0.999999, time_limit=None)",
        "sc.solve(sc.generate(200, 50), 'milp', formulation='cover', time_limit=None)",
        "sc.solve_many([sc.generate(300_000, 100)] * 9, tolerance=0, time_limit=None)",
        "sc.solve(sc.TourProblem(scattered(90_000), 900, [9] * 50), time_limit=None)",
    ],
)
def test_ctrl_c_ends_a_run_that_would_not_end(call):
    script = f"""
import os, signal, threading, sweepcov as sc
from tour_problems import scattered
signal.signal(signal.SIGINT, signal.default_int_handler)
threading.Timer(1, os.kill, (os.getpid(), signal.SIGINT)).start()
{call}
"""
    child = run_python(script, stderr=subprocess.PIPE)
    try:
        assert "KeyboardInterrupt" in child.communicate(timeout=30)[1]
        assert child.returncode == -signal.SIGINT
    finally:
        child.kill()
