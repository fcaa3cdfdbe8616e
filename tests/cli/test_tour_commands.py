"""The commands on tours."""

import csv
import json
import re
from dataclasses import replace

import pytest
from conftest import ROOT
from maps import MAIN, SQUARE, TEE, drawn, located
from tour_problems import DRONE, FEEDER

import sweepcov as sc

FLEET = ["--period", "5min", "--sensor", "10m/s"]
DOCKS = [ROOT / "examples/feeder.geojson", "--every", "2km", "--period", "2h"]
DOCKS += ["--bases", ROOT / "examples/dock_sites.csv"]
QUADS = "12m/s,endurance=35min,recharge=30min,name=quad"


@pytest.fixture
def files(tmp_path):
    corners = [("a", 0, 0), ("b", 500, 0), ("c", 500, 500)]
    park = ("Polygon", [SQUARE], {})
    for name, content in {
        "line.geojson": drawn(MAIN),
        "tee.geojson": drawn(*TEE),
        "ring.geojson": drawn(SQUARE),
        "fence.geojson": drawn(park),
        "park.geojson": drawn(park, *[("Point", at, {}) for _, *at in corners]),
        "broken.geojson": drawn(MAIN, [(2100, 0), (3000, 0)]),
        "pois.csv": located(*corners),
    }.items():
        (tmp_path / name).write_text(content.getvalue())
    (tmp_path / "edges.csv").write_text("from,to,length_m\na,b,500\nb,c,500\n")
    (tmp_path / "fleet.csv").write_text("speed (m/s),count,battery (min)\n10,9,20\n")


@pytest.mark.parametrize(
    ("words", "reason"),
    [
        ("line.geojson --every 100m", None),
        ("ring.geojson --every 100m", None),
        ("park.geojson", None),
        ("pois.csv --travel network", None),
        ("tee.geojson --every 100m", "the lines branch"),
        ("pois.csv --route tee.geojson", "the lines branch"),
        ("fence.geojson --every 100m", "the line is a polygon's outline"),
        ("pois.csv --route fence.geojson", "the line is a polygon's outline"),
        ("edges.csv", "the table lists edges"),
        ("pois.csv --edges edges.csv", "--edges is given"),
        ("pois.csv --loop", "--loop is given"),
        ("pois.csv --travel straight", "sensors fly straight"),
        ("pois.csv --bases pois.csv", "--bases is given"),
        ("pois.csv --base b", "--base is given"),
        ("pois.csv --fleet fleet.csv", "a sensor has an endurance"),
        ("broken.geojson --every 100m --tours", "--tours is given"),
    ],
)
def test_when_it_plans_tours_and_that_it_says_so(cli, files, words, reason):
    status, out, err = cli("solve", *words.split(), *FLEET, "--json", "-o", "plan.json")
    assert (status, json.loads(out)["version"]) == (0, 2 if reason else 1)
    assert f"Planning tours, because {reason}." in err if reason else "Planning tours" not in err
    assert cli("check", "plan.json").status == 0


def test_breaks_with_no_branch_still_stop_the_reading(cli, files):
    status, _, err = cli("solve", "broken.geojson", "--every", "100m", *FLEET)
    assert status == 2 and "2 parts" in err and "--tours" in err


def test_a_closed_loop_is_told_what_circling_would_take(cli, files):
    words = ["solve", "ring.geojson", "--every", "50m", "--period", "1min", "--sensor", "10m/s"]
    path, tours = cli(*words), cli(*words, "--tours")
    assert "By circling it, 4 sensors of type 10 m/s would do: --tours" in path.err
    assert path.out.startswith("6 sensors:") and tours.out.startswith("4 sensors:")


def test_the_summary_fits_the_screen_and_names_the_bases(cli):
    out = cli("solve", *DOCKS, "--sensor", QUADS).out
    assert max(map(len, out.splitlines())) <= 80
    assert "of 0:35:00" in out and re.search(
        r"Site Ridge depot: . x quad .* 39.42449, -3.46817", out
    )


@pytest.mark.parametrize(
    ("changes", "sentence"),
    [
        ({"penalty": sc.OnTime()}, "No plan has fewer than 6 sensors"),
        ({}, "No plan has fewer than 6 sensors with every POI on time"),
        (
            {"fleet": [DRONE, sc.SensorType(20, cost=3)]},
            "Cost 7: not proved optimal; no plan costs under 5.3",
        ),
    ],
)
def test_an_unproved_count_is_stated_plainly(changes, sentence):
    problem = sc.TourProblem(FEEDER, 63, [DRONE]).replace(**changes)
    plan = sc.TourPlan(problem, [(0, 7, None, [range(4)])])
    result = replace(sc.solve(problem), plan=plan, status="feasible", lower_bound=5.3)
    assert result.summary().split("\nAny proof")[0].splitlines()[-1].split(" (")[0] == sentence


@pytest.mark.slow
def test_size_compare_and_export(cli, tmp_path):
    sized = cli("size", *DOCKS, "--sensor", f"4x{QUADS}", "--time-limit", "8s", "-o", "size.png")
    assert "Fewest on time: 3 sensors of type quad" in sized.out and "Shortest common" in sized.out
    compared = cli("compare", *DOCKS, "--sensor", QUADS).out
    assert [line.split()[0] for line in compared.splitlines()[1:3]] == ["exact", "greedy"]
    assert "plans only paths" in cli("solve", *DOCKS, "--sensor", QUADS, "--method", "ga").err

    cli("solve", *DOCKS, "--sensor", QUADS, "-o", "plan.json")
    plan = sc.io.read_plan(tmp_path / "plan.json").plan
    counts = len(plan), len(plan.sortie_times), len(plan.bases), len(plan.problem)
    for per, count in zip(("tour", "sortie", "base", "poi"), counts, strict=True):
        assert cli("export", "plan.json", "-o", "rows.csv", "--per", per).status == 0
        rows = list(csv.DictReader((tmp_path / "rows.csv").read_text("utf-8-sig").splitlines()))
        assert len(rows) == count
        assert per == "poi" or sum(int(row["pois"]) for row in rows) == len(plan.problem)


def test_no_plan_is_saved_and_explained(cli):
    status, out, _ = cli("solve", *DOCKS, "--sensor", "12m/s,endurance=5min", "-o", "plan.json")
    assert status == 1 and "No base can reach" in out and "an endurance of" in out
    assert cli("export", "plan.json", "-o", "plan.csv").status == 1


@pytest.mark.parametrize(
    ("words", "optimum"),
    [
        ("networks/river_walker.gpkg --vertices --period 10min --sensor 10m/s", 39),
        ("networks/river_walker.gpkg --vertices --period 30min --sensor 10m/s", 14),
        (
            "networks/river_walker.gpkg --vertices --period 1week "
            "--sensor 10m/s,endurance=25min,recharge=30min",
            7,
        ),
        ("loops/circuit_spa.geojson --tours --every 50m --period 3min --sensor 10m/s", 4),
        (
            "loops/ring_yamanote.csv --loop --gap-column Distance_between --unit km "
            "--period 10min --sensor 40km/h",
            6,
        ),
        ("trail_wageningen_overpass.geojson --tours --every 500m --period 40min --sensor 5km/h", 4),
        (
            "loops/parks_bangor.geojson --where Name=City~Forest --every 50m "
            "--period 5min --sensor 10m/s",
            3,
        ),
        ("powerline_spain_pylons.kml --vertices --period 12min --sensor 10m/s", 1),
    ],
)
def test_real_optima(cli, real_data, words, optimum):
    file, *options = (word.replace("~", " ") for word in words.split())
    plan = json.loads(cli("solve", real_data / file, *options, "--json", "-o", "plan.json").out)
    assert (plan["status"], plan["cost"], plan["late_pois"]) == ("optimal", optimum, 0)
    assert cli("check", "plan.json").status == 0


def test_recorded_tracks_that_touch_are_no_network(cli, real_data):
    status, _, err = cli("solve", real_data / "lake_cerknica_multitrack.gpx", *FLEET)
    assert status == 2 and "not one path" in err


def test_an_edge_with_no_length_is_not_taken_for_the_header(cli, tmp_path):
    (tmp_path / "edges.csv").write_text("from,to,length (m)\nYard,Tee,n/a\nTee,Pump,400")
    err = cli("solve", "edges.csv", *FLEET).err
    assert "row 2" in err and "the edge has no length" in err
