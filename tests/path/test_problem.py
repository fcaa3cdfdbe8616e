import dataclasses
import math
import pickle
import re

import numpy as np
import pytest
from problems import EXAMPLE

import sweepcov as sc


@pytest.mark.parametrize(
    ("changes", "cost"), [({}, 9), ({"revisit": "round_trip"}, 13), ({"charge": "per_patrol"}, 5)]
)
def test_the_worked_example(changes, cost):
    assert sc.Plan(EXAMPLE.replace(**changes), [(0, 0, 3), (0, 4, 4)]).cost == pytest.approx(cost)


def test_a_plan_gives_gaps_and_lateness():
    plan = sc.Plan(EXAMPLE, [(0, 0, 3), (0, 4, 4)])
    assert plan.gaps == pytest.approx([80, 60, 60, 80, 0])
    assert plan.lateness == pytest.approx([20, 30, 0, 20, 0])
    assert plan.lap_times == pytest.approx([80, 0])
    assert (plan.late_pois, len(plan), plan[-1], plan[:1]) == (3, 2, (0, 4, 4), [(0, 0, 3)])


def test_a_change_of_units_makes_nothing_late():
    problem = sc.Problem(
        [0, 0.1 + 0.2], 0.6, [sc.SensorType(1, max_length=0.3)], penalty=sc.OnTime()
    )
    assert sc.Plan(problem, [(0, 0, 1)]).late_pois == 0


def test_from_gaps_starts_at_zero():
    assert sc.Problem.from_gaps([100, 0, 50], 60, [10]).positions.tolist() == [0, 100, 100, 150]


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"positions": [0, 1, math.nan, 3, 4]}, "positions[2] must be finite, not nan"),
        ({"positions": [0, 5, 4, 6, 7]}, "positions[2] is 4, after 5"),
        ({"positions": [0, 1, "two", 3, 4]}, "positions[2] must be a number, not 'two'"),
        ({"positions": []}, "at least one number"),
        ({"positions": [[0, 1], [2]]}, "rows of one length"),
        ({"positions": [-1e308, 0, 0, 0, 1e308]}, "too large to compute"),
        ({"periods": [60, 60]}, "periods has 2 values, but there are 5 positions"),
        ({"periods": [1, 1, 1, 0, 1]}, "periods[3] must be positive, not 0"),
        ({"periods": None}, "periods must be a number"),
        ({"periods": np.datetime64("2026-01-01")}, "plain numbers"),
        ({"weights": -1}, "weights must be non-negative, not -1"),
        ({"dwells": [0, math.inf, 0, 0, 0]}, "dwells[1] must be finite"),
        ({"names": ["a"]}, "names has 1 values"),
        ({"fleet": []}, "the fleet is empty"),
        ({"fleet": [sc.SensorType(1, 0)]}, "the fleet is empty"),
        ({"fleet": [10, -2]}, "speed of fleet[1] must be positive, not -2"),
        ({"fleet": [5e-324]}, "too large to compute"),
        ({"penalty": 0.1}, "penalty must be Linear"),
        ({"penalty": sc.Power(1, 500)}, "too large to compute"),
        ({"revisit": "lap"}, "longest_gap, round_trip; not 'lap'"),
        ({"survey": sc.Survey(rows=[1, 2])}, "rows has 2 values"),
    ],
)
def test_a_bad_problem_names_the_value_and_its_place(changes, message):
    with pytest.raises(sc.InputError, match=re.escape(message)):
        EXAMPLE.replace(**changes)


@pytest.mark.parametrize(
    ("make", "message"),
    [
        (lambda: sc.SensorType(0), "speed must be positive"),
        (lambda: sc.SensorType(1, count=1.5), "count must be a whole number"),
        (lambda: sc.SensorType(1, cost=math.nan), "cost must be finite"),
        (lambda: sc.Linear(-1), "rate must be non-negative"),
        (lambda: sc.Power(1, 0), "exponent must be positive"),
        (lambda: sc.Piecewise([(5, 2), (9, 1)]), "points[1]"),
        (lambda: sc.Piecewise([(0, 2)]), "points[0]"),
        (lambda: sc.Survey(coordinates=[(10, 95)]), "coordinates[0]"),
        (lambda: sc.Plan(EXAMPLE, [(0, 0, 3)]), "no patrol serves POIs 4 to 4"),
        (lambda: sc.Plan(EXAMPLE, [(0, 0, 3), (0, 3, 4)]), "patrol 1 starts at POI 3"),
        (lambda: sc.Plan(EXAMPLE, [(0, 0, 9)]), "past the last POI"),
        (lambda: sc.Plan(EXAMPLE, [(1, 0, 4)]), "not in the fleet"),
        (lambda: sc.Plan(EXAMPLE, [(0, 0, 0), (0, 1, 1), (0, 2, 4)]), "uses 3 sensors"),
        (lambda: sc.Plan(EXAMPLE.replace(penalty=sc.OnTime()), [(0, 0, 4)]), "late"),
    ],
)
def test_a_bad_part_is_refused(make, message):
    with pytest.raises(sc.InputError, match=re.escape(message)):
        make()


def test_a_problem_is_a_frozen_copy():
    positions = np.array([0.0, 10.0])
    problem = sc.Problem(positions, 5, [1])
    positions[1] = -1
    assert problem.positions[1] == 10
    with pytest.raises(ValueError, match="read-only"):
        problem.positions[0] = 1
    with pytest.raises(dataclasses.FrozenInstanceError):
        problem.revisit = "round_trip"


def test_a_result_pickles_whole():
    survey = sc.Survey("km", [2, 3, 4, 5, 6], np.zeros((5, 2)))
    result = sc.solve(EXAMPLE.replace(names="a b c d e".split(), survey=survey))
    copy = pickle.loads(pickle.dumps(result))
    assert (copy.plan, copy.history, copy.status) == (result.plan, result.history, "optimal")
    assert (copy.problem.names[1], copy.problem.survey.rows[0]) == ("b", 2)
    assert not copy.problem.positions.flags.writeable


def test_generate_keeps_to_the_papers_ranges():
    problem = sc.generate(500, 43, rng=7)
    assert 80 <= np.diff(problem.positions).min() < np.diff(problem.positions).max() <= 120
    assert 80 <= problem.periods.min() < problem.periods.max() <= 100
    assert [sensor.count for sensor in problem.fleet] == [10, 10, 10, 10, 3]
    assert all(8 <= sensor.speed <= 10 for sensor in problem.fleet)
    assert [sensor.count for sensor in sc.generate(9, 7, types=3).fleet] == [3, 2, 2]
