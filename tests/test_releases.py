"""What earlier releases offered and saved. The files in data/release-1 are never regenerated."""

import json
import pickle

import numpy as np
import pytest
from conftest import ROOT

import sweepcov as sc

RELEASE = ROOT / "tests/data/release-1"
COST = 10.649866701042749


def test_every_name_of_release_1_is_still_pinned():
    released, pinned = (
        set(path.read_text().splitlines())
        for path in (RELEASE / "public.txt", RELEASE.parent / "public.txt")
    )
    assert released <= pinned


def test_its_plan_file_opens_whole_and_is_saved_as_it_was(tmp_path):
    result = sc.io.read_plan(RELEASE / "plan.json")
    assert sc.io.check_plan(RELEASE / "plan.json").ok
    [saved] = sc.io.export(result, tmp_path / "plan.json")
    assert json.loads(saved.read_text()) == json.loads((RELEASE / "plan.json").read_text())


def test_its_pickles_open_whole_and_still_work(tmp_path):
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
