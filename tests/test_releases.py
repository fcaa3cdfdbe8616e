"""What earlier releases offered and saved. The files in data/release-* are never regenerated."""

import json
import pickle

import numpy as np
import pytest
from conftest import ROOT

import sweepcov as sc

RELEASE = ROOT / "tests/data/release-1"
SECOND = ROOT / "tests/data/release-2"
THIRD = ROOT / "tests/data/release-3"
COST = 10.649866701042749


@pytest.mark.parametrize("release", [RELEASE, SECOND, THIRD])
def test_every_released_name_is_still_pinned(release):
    released, pinned = (
        set(path.read_text().splitlines())
        for path in (release / "public.txt", release.parent / "public.txt")
    )
    assert released <= pinned


@pytest.mark.parametrize(
    "file",
    [
        RELEASE / "plan.json",
        SECOND / "docks.json",
        SECOND / "plane.json",
        THIRD / "lines.json",
        THIRD / "repeats.json",
        THIRD / "whole_day.json",
    ],
)
def test_a_plan_file_opens_whole_and_is_saved_as_it_was(tmp_path, file):
    assert sc.io.check_plan(file).ok
    [saved] = sc.io.export(sc.io.read_plan(file), tmp_path / "plan.json")
    assert json.loads(saved.read_text()) == json.loads(file.read_text())


def test_the_pickles_of_release_3_open_whole_and_still_work(tmp_path):
    values = pickle.loads((THIRD / "values.pickle").read_bytes())
    for name, file in (("result", "repeats.json"), ("lines", "lines.json")):
        result, stored = values[name], sc.io.read_plan(THIRD / file)
        assert (result.plan, result.status) == (stored.plan, "optimal") and sc.check(result).ok
        assert [*result.plan.schedule()] == [*stored.plan.schedule()]
    assert values["result"].plan.schedule()[0] == values["flight"] and values["replay"].cost == 3
    assert [*values["schedule"]] == [*values["result"].plan.schedule(rest=True)]
    assert str(values["lines"].problem.hours) == "07:00-19:00"
    assert len(sc.io.export(values["lines"], tmp_path / "m.plan")) == 8 + 1  # With the schedule.
    assert pickle.loads(pickle.dumps(values)).keys() == values.keys()


def test_a_plan_that_flew_a_short_period_every_23_days_opens_as_that_and_says_so():
    pickled = pickle.loads((THIRD / "hours.pickle").read_bytes())
    assert sc.io.check_plan(THIRD / "seldom.json").ok
    for plan in (pickled["seldom"].plan, sc.io.read_plan(THIRD / "seldom.json").plan):
        assert plan.cost == 1 and {flight.every for flight in plan.schedule()} == {23 * 86_400}
        assert (plan.problem.periods == 23 * 86_400).all() and sc.check(plan).ok
        assert "every 23 days" in plan.problem.survey.warnings[0]
    assert sc.check(pickled["seldom"]).ok and "as seldom as" in pickled["seldom"].summary()
    assert sc.check(pickled["whole_day"]).ok and pickled["whole_day"].plan[0].base is not None


def test_the_pickles_of_release_2_open_whole_and_still_work(tmp_path):
    values = pickle.loads((SECOND / "values.pickle").read_bytes())
    result = values["result"]
    assert result.plan[1] == (0, 1, 146, ((19, 20, 21, 22, 23, 24, 25), (26, 30, 31, 27, 28, 29)))
    assert (result.status, result.cost, result.stop_reason) == ("optimal", 3, None)
    assert result.plan == values["plan"] and sc.check(result).ok
    assert result.summary().startswith("3 sensors") and len(result.plan.schedule()) == 6
    assert sc.io.export(result, tmp_path / "plan.geojson")
    assert pickle.loads(pickle.dumps(values)).keys() == values.keys()


def test_the_pickles_of_release_1_open_whole_and_still_work(tmp_path):
    values = pickle.loads((RELEASE / "values.pickle").read_bytes())
    stored = sc.io.read_plan(RELEASE / "plan.json")
    pois, problem, result = values["pois"], values["problem"], values["result"]
    for name in ("positions", "periods", "weights", "dwells", "names"):
        assert np.array_equal(getattr(pois, name), getattr(stored.problem, name))
        assert np.array_equal(getattr(problem, name), getattr(stored.problem, name))
    assert np.array_equal(pois.survey.coordinates, stored.problem.survey.coordinates)
    assert (problem.fleet, problem.penalty) == (stored.problem.fleet, sc.Linear(0.01))
    assert (result.plan, result.status, result.lower_bound) == (stored.plan, "optimal", COST)
    assert sc.solve(pois.to_problem(problem.fleet, penalty=problem.penalty)).cost == COST
    assert sc.check(result).ok and sc.io.export(result, tmp_path / "plan.geojson")
    assert values["replay"].ok and values["replay"].cost == pytest.approx(COST)
    assert values["sizing"].fewest_on_time == 6 and values["period"].proved
    assert [entry.method for entry in values["entries"]] == ["exact", "greedy"]
    assert {type(penalty) for penalty in values["penalties"]} >= {sc.Power, sc.Piecewise, sc.OnTime}
    assert pickle.loads(pickle.dumps(values)).keys() == values.keys()
