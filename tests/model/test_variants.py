"""What passes between a run and the changed problems that it solves inside."""

import math
import re
import time

import numpy as np
import pytest
from conftest import ROOT
from tour_problems import DRONE, FEEDER

import sweepcov as sc
from sweepcov.model.variants import Relaxation, Restriction, Variant
from sweepcov.tours.solver import TourRun, solve_tours

PROBLEM = sc.TourProblem(FEEDER, 300, [DRONE], penalty=sc.OnTime())
TIGHTER, LOOSER = PROBLEM.replace(periods=150), PROBLEM.replace(periods=500)


def a_run(callback=None):
    rng = np.random.default_rng(0)
    return TourRun(PROBLEM, "exact", time.perf_counter(), 60, 0, rng, callback)


@pytest.mark.parametrize(
    ("variant", "has_plan", "bound"),
    [
        (Variant(TIGHTER), False, 0),
        (Restriction(TIGHTER), True, 0),
        (Relaxation(LOOSER, argument="period"), False, 1),
        (Relaxation(LOOSER, argument="shares"), False, 0),  # That is not argued without lateness.
    ],
)
def test_only_what_the_relation_allows_comes_out(variant, has_plan, bound):
    seen = []
    run = a_run(seen.append)
    assert run.solve_inside(variant, solve_tours).plan.problem is variant.problem
    assert (run.plan is not None, run.lower_bound) == (has_plan, bound)
    assert bool(seen) == bool(has_plan or bound)


def test_a_stop_reaches_the_innermost_run_and_those_that_start_later():
    run, deadlines = a_run(), []

    def innermost(inner):
        run.stop()
        deadlines.append(inner.clock.deadline)

    run.solve_inside(
        Variant(LOOSER), lambda inner: inner.solve_inside(Variant(LOOSER), innermost).message
    )
    run.solve_inside(Variant(LOOSER), lambda inner: deadlines.append(inner.clock.deadline))
    assert deadlines == [-math.inf] * 2


def test_a_bound_that_is_refuted_inside_is_dropped_outside():
    run = a_run()

    def search(inner):
        inner.advance(bounds={"false": 99})
        assert run.lower_bound == 99 and inner.rng is run.rng
        inner.advance([sc.solve(LOOSER).plan])

    with pytest.warns(RuntimeWarning, match="bug in sweepcov"):
        run.solve_inside(Relaxation(LOOSER, argument="period"), search)
    assert run.lower_bound == 0 and not run.raise_bound(1, "false")


def test_no_run_is_built_by_hand():
    sources = {path: path.read_text("utf-8") for path in (ROOT / "sweepcov").rglob("*.py")}
    built = re.compile(r"(?<!class )\b(Tour|Period|Base)?Run\(")
    assert [path.name for path, source in sources.items() if built.search(source)] == []
