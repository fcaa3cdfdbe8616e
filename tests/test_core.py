import math

import numpy as np
import oracle
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from problems import problems

import sweepcov as sc
from sweepcov._core import Decoder


@settings(max_examples=150)
@given(problems(most=22))
def test_patrol_costs(problem):
    patrols = [
        (kind, first, last)
        for kind in range(len(problem.fleet))
        for last in range(len(problem))
        for first in range(0, last + 1, 3)
    ]
    costs = problem._model().patrol_costs(*np.array(patrols, np.int32).T.copy())
    assert costs == pytest.approx([oracle.patrol_cost(problem, *patrol) for patrol in patrols])


@settings(max_examples=200)
@given(problems())
def test_coverage_sets(problem):
    for kind in range(len(problem.fleet)):
        expected = [oracle.reach(problem, kind, first) for first in range(len(problem))]
        assert problem._model().coverage(kind).tolist() == expected


@settings(max_examples=300)
@given(problems(penalties=[sc.Linear(), sc.Power(0.25, 2), sc.OnTime()]))
def test_greedy_makes_the_papers_choices(problem):
    plan = sc.solve(problem, "greedy").plan
    assert (plan and list(plan)) == oracle.greedy(problem)


@settings(max_examples=300)
@given(problems(most=22), st.sets(st.integers(0, 21), max_size=6))
def test_chromosome_cost(problem, ones):
    bits = np.array([poi in ones for poi in range(len(problem))], np.uint8)
    decoder = Decoder(problem._model())
    cost = decoder.evaluate(bits)
    assert cost == pytest.approx(oracle.chromosome_cost(problem, bits))
    if cost < math.inf:
        kinds, lasts = decoder.decode(bits)
        patrols = list(zip(kinds, [0, *(lasts[:-1] + 1)], lasts, strict=True))
        assert oracle.plan_cost(problem, patrols) == pytest.approx(cost)
