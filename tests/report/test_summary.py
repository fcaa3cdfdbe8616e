import math
import sys

import geopandas
import pytest
from conftest import ROOT
from problems import EXAMPLE
from rich.cells import cell_len
from tour_problems import FEEDER

import sweepcov as sc
from sweepcov._lib.text import significant
from sweepcov.report._assumptions import assumptions_of
from sweepcov.report._unflown import unflown_of


@pytest.fixture(scope="module")
def result():
    pois = sc.io.read_pois(ROOT / "examples/power_line.csv")
    return sc.solve(pois.to_problem(sc.io.read_fleet(ROOT / "examples/fleet.csv")))


def test_the_summary_leads_with_sensors_lateness_and_slack():
    lines = sc.solve(EXAMPLE.replace(periods=100, survey=sc.Survey("m"))).summary().splitlines()
    assert lines[:4] == [
        "2 sensors: 2 of 2 x 10 m/s",
        "6,048 flights and 134 flying hours a week, and 1 sensor parked",
        "Every POI is on time (5 in all); least slack 20 s, at POI 0",
        "Unflown: 500 m of 900 m, between patrols (56%)",
    ]
    assert lines[4].startswith("Cost 2: proved optimal (exact")


@pytest.mark.parametrize("everything", [False, True])
@pytest.mark.parametrize("name", ["[bold]A very long name for a tower " * 3, "输电铁塔" * 15])
@pytest.mark.parametrize("as_tours", [False, True])
def test_long_names_give_way_so_that_tables_fit_80_columns(result, name, everything, as_tours):
    fleet = [sc.SensorType(12, 2, name=name), sc.SensorType(20, 2, name=f"x{name}")]
    problem = result.problem.replace(names=[name] * 48, fleet=fleet)
    if as_tours:
        fleet = [sc.SensorType(s.speed, 2, name=s.name, endurance=900, recharge=60) for s in fleet]
        problem = sc.TourProblem.from_path(problem, fleet=fleet)
    text = sc.solve(problem, "greedy").summary(all=everything)
    assert max(map(cell_len, text.splitlines())) <= 80 and name[:3] in text


def test_a_bound_is_never_rounded_up():
    assert [significant(9.99996, towards=way) for way in (round, math.floor)] == ["10", "9.999"]
    assert significant(0.3, towards=math.floor) == "0.3" and significant(114918.88) == "114,919"


def test_unflown_line_on_a_network_is_what_no_sortie_passes():
    network = sc.Network(
        [(0, 1, 100), (1, 2, 200), (2, 3, 400), (2, 3, 900), (0, 4, 50), (3, 5, 7)]
    )
    problem = sc.TourProblem(network, 99, [sc.SensorType(1, 2)], pois=range(4), bases=[0, 2, 4])
    plan = sc.TourPlan(problem, [(0, 1, 0, [[0, 1]]), (0, 1, 2, [[2, 3]])])
    assert unflown_of(plan)[:2] == (200 + 900 + 50 + 7, 1657)
    tied = sc.TourPlan(problem.replace(survey=sc.Survey(ties=[4])), plan)
    assert unflown_of(tied)[:2] == (200 + 900 + 7, 1607)


def test_frames(result, monkeypatch):
    patrols, pois = result.to_frame(), result.to_frame(per="poi")
    assert patrols["cost"].sum() == pytest.approx(result.cost, rel=1e-12)
    assert pois["revisit_gap_s"].tolist() == result.plan.gaps.tolist()
    with pytest.raises(sc.InputError, match="for tours"):
        result.to_frame(per="sortie")
    monkeypatch.setitem(sys.modules, "pandas", None)
    with pytest.raises(sc.MissingExtraError, match="pip install pandas"):
        result.to_frame()


def test_geo_interface(result):
    kinds = geopandas.GeoDataFrame.from_features(result)["kind"].value_counts()
    assert (kinds["patrol"], kinds["poi"]) == (len(result.plan), 48)
    assert not hasattr(sc.solve(EXAMPLE), "__geo_interface__")


def test_a_notebook_shows_names_as_text():
    shown = sc.solve(EXAMPLE.replace(names=["<b>&"] * 5))._repr_html_()
    assert "<table>" in shown and "&lt;b&gt;&amp;" in shown and "<b>" not in shown
    assert "No plan exists" in sc.solve(EXAMPLE.replace(penalty=sc.OnTime()))._repr_html_()


@pytest.mark.parametrize(
    ("bases", "words"), [([1], "stays 100 at its base"), (None, "its recharge time is not used")]
)
def test_a_recharge_with_no_endurance_is_among_the_assumptions(bases, words):
    problem = sc.TourProblem(FEEDER, 220, [sc.SensorType(10, recharge=100)], bases=bases)
    assert words in assumptions_of(problem)[-1]


def test_the_answer_leads_with_what_to_buy_and_ends_with_the_proof():
    quad = sc.SensorType(10, None, 900, name="quad", endurance=300, recharge=100)
    survey = sc.Survey("m", place_names={1: "Tee"})
    problem = sc.TourProblem(FEEDER, 700, [quad], bases=[1], base_costs=50, survey=survey)
    text = " ".join(sc.solve(problem).summary().split())
    parts = ["1 sensor, with 1 dock at 1 site: 1 x quad", "quad, with its dock 1 900 900"]
    parts += [
        "Site Tee: 1 x quad 1 50 50",
        "Total 950",
        "1,728 flights and 104 flying hours a week",
    ]
    places = [text.index(part) for part in [*parts, "Every POI is on time", "proved optimal"]]
    assert places == sorted(places) and places[0] == 0

    late = sc.solve(problem.replace(periods=600)).summary()
    assert late.startswith("4 POIs left late, because that is cheaper") and "OnTime()" in late
