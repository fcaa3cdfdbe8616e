"""Plans that are made for an altitude, with their written missions timed apart from the package."""

import io
import json
import re
import shlex
from pathlib import Path

import numpy as np
import pytest
from conftest import ROOT
from flown import flown
from maps import drawn

import sweepcov as sc
from sweepcov.io import export, read_network, read_pois
from sweepcov.tours.solver import _tuning

QUAD = sc.SensorType(12, None, endurance=900, recharge=600, reserve=0.2)
FEEDER = [ROOT / "examples/feeder.geojson", "--every", "400m", "--dwell", "15s", "--period", "2h"]
BATTERY = ["--sensor", "12m/s,endurance=35min,recharge=30min"]


@pytest.fixture(autouse=True)
def little_work(monkeypatch):
    monkeypatch.setattr(_tuning, "MOST_WORK", 5e7)


def winding(seed, start=(0, 0), heading=0.0, size=250):
    """A line of 30 m segments, whose close vertices would slow a multicopter to half its speed."""
    angles = heading + np.cumsum(np.random.default_rng(seed).normal(0, 0.15, size))
    steps = 30 * np.column_stack([np.cos(angles), np.sin(angles)])
    return np.cumsum(np.vstack([start, steps]), axis=0).tolist()


def river(seed):
    trunk = winding(seed)
    return drawn(
        trunk, winding(seed + 50, trunk[90], 1.5, 120), winding(seed + 99, trunk[170], -1.5, 90)
    )


@pytest.mark.parametrize("seed", range(3))
@pytest.mark.parametrize(
    "options",
    [{"dwell": 12.5}, {}, {"travel": "straight"}, {"travel": "straight", "dwell": 5}],
    ids=str,
)
def test_every_sortie_comes_home_and_no_poi_is_late(tmp_path, seed, options):
    problem = read_network(river(seed), every=200, period="50min", **options).to_problem([QUAD])
    result = sc.solve(problem, altitude="60m")
    *files, _ = export(result, tmp_path / "m.plan", on_notice=(heard := []).append)
    times = np.array([flown(file).seconds for file in files])
    assert 0.85 * 720 < times.max() <= 720 and not any("as flown" in each for each in heard)
    assert (times <= result.plan.sortie_times + 0.05).all()
    assert times.sum() > 0.96 * result.plan.sortie_times.sum()
    assert result.plan.late_pois == 0 and sc.check(result).ok


@pytest.mark.parametrize("revisit", ["longest_gap", "round_trip"])
@pytest.mark.parametrize(("seed", "dwell"), [(0, 0), (1, 4), (2, 0.5)])
def test_a_patrol_keeps_its_pois_on_time_as_flown(tmp_path, seed, dwell, revisit):
    pois = read_pois(drawn(winding(seed)), every=150, period="4min", dwell=dwell)
    fleet = [sc.SensorType(12, None), sc.SensorType(8, 2, cost=0.5)]
    plan = sc.solve(pois.to_problem(fleet, revisit=revisit), altitude=40).plan
    assert plan.late_pois == 0
    for patrol, file in zip(plan, export(plan, tmp_path / "m.plan", laps=3), strict=True):
        mission = flown(file)
        for poi in range(patrol.first, patrol.last + 1):
            away = (
                np.array(mission.places).reshape(-1, 3)[:, :2]
                - plan.problem.survey.coordinates[poi]
            )
            visits = np.array(mission.arrivals[: len(away)])[np.abs(away).max(axis=1) < 1e-7]
            # The first lap starts from rest, and the last ends there.
            assert np.diff(visits[1:-1]).max(initial=0) <= plan.gaps[poi] + 0.05


def test_reports_keep_the_true_lengths_and_dwells(tmp_path):
    problem = read_network(river(0), every=400, period="2h", dwell=10).to_problem([QUAD])
    result = sc.solve(problem, altitude=60)
    bare = sc.TourPlan(problem, result.plan)
    assert result.to_frame("sortie")["length_km"].tolist() == pytest.approx(
        bare.sortie_lengths / 1000
    )
    assert (result.problem.dwells == 10).all() and "real flight at 60 m" in result.summary()
    [file] = export(result, tmp_path / "plan.json")
    saved, again = json.loads(file.read_text()), sc.io.read_plan(file)
    assert (saved["version"], saved["model"], again.plan) == (3, "tours", result.plan)
    assert again.summary() == result.summary()
    assert sc.solve(again.problem, altitude=60).cost == result.cost


def test_sizing_allows_for_flight_too(tmp_path):
    problem = read_pois(drawn(winding(0)), every=150, period="4min", dwell=3).to_problem([12])
    fewest = sc.size_fleet(problem, altitude=60, samples=3).fewest_on_time
    assert fewest > sc.size_fleet(problem, samples=3).fewest_on_time
    tours = read_network(river(1), every=600, period=1).to_problem(
        [sc.SensorType(12, 4, endurance=900, recharge=600)]
    )
    found = sc.shortest_period(tours, altitude=60, time_limit=5)
    *files, _ = export(found.plan, tmp_path / "m.plan")
    assert all(flown(file).seconds <= 900 for file in files)
    assert found.plan.waits.max() == found.period and found.plan.late_pois == 0


def test_a_time_limit_of_nothing_still_gives_a_plan_that_comes_home(tmp_path):
    problem = read_network(river(2), every=100, period="2h", dwell=5).to_problem([QUAD])
    *files, _ = export(sc.solve(problem, altitude=60, time_limit=0), tmp_path / "m.plan")
    assert max(flown(file).seconds for file in files) <= 720


def test_what_cannot_be_allowed_for_is_refused():
    with pytest.raises(sc.InputError, match="altitude needs coordinates"):
        sc.solve(sc.Problem([0, 100], 60, [10]), altitude=60)
    problem = read_network(river(0), every=900, period="2h").to_problem([QUAD])
    with pytest.raises(sc.InputError, match=r"for flight at 900 m, the overhead .* leaves no time"):
        sc.solve(problem, altitude=900)
    with pytest.raises(sc.InputError, match="thinning needs a height"):
        sc.solve(problem, thinning=3)


def test_export_names_each_sortie_that_overruns_and_its_command_mends_them(cli):
    first = cli("solve", *FEEDER, *BATTERY, "-o", "my plan.json")
    assert "reserve=20%" in first.err and "--altitude" in first.err
    status, _, err = cli("export", "my plan.json", "-o", "a/m.plan", "--altitude", "80m")
    times = {file.stem: flown(file).seconds for file in sorted(Path().glob("a/*.plan"))}
    named = re.findall(r"sortie (\d) of tour (\d) would outlast its battery", err)
    over = [name for name, time in times.items() if time > 2100]
    assert status == 0 and over and [f"m-{tour}-{sortie}" for sortie, tour in named] == over
    assert "estimated with ArduCopter's figures, for PX4 and DJI too" in err

    [command] = re.findall("run: sweepcov (.*)", err)
    assert "reserve=20%" not in cli(*shlex.split(command)).err
    assert "Warning" not in cli("export", "mended.json", "-o", "b/m.plan").err
    assert max(flown(file).seconds for file in Path().glob("b/*.plan")) <= 2100


def test_score_times_the_beats_as_flown(cli):
    cli("solve", *FEEDER, *BATTERY, "-o", "bare.json")
    cli("solve", *FEEDER, *BATTERY, "--altitude", "80m", "-o", "allowed.json")
    for file, overruns in (("bare.json", True), ("allowed.json", False)):
        out = cli("score", *FEEDER, *BATTERY, "--altitude", "80m", "--patrols", file).out
        assert ("past its sensor's endurance" in out) == overruns


@pytest.mark.parametrize(
    ("header", "cell"),
    [
        ("reserve", "20%"),
        ("reserve", "0.2"),
        ("Reserve (%)", "20"),
        ("battery reserve", "20 %"),
        ("reserve (%)", "0.2"),
        ("reserve (min)", "7"),
        ("reserve", "7 min"),
    ],
)
def test_a_fleet_table_gives_the_flight_times(header, cell):
    text = f"speed (m/s),endurance (min),overhead (s),braking,{header}\n12,35,90,5s,{cell}\n9,20,,,"
    first, second = sc.io.read_fleet(io.StringIO(text))
    assert (first.overhead, first.braking, first.reserve) == (90, 5, pytest.approx(0.2))
    assert (second.overhead, second.braking, second.reserve) == (0, 0, 0)


def test_bad_flight_times_are_named(cli):
    with pytest.raises(sc.InputError, match=r'row 2, column "reserve": "20" is not a share'):
        sc.io.read_fleet(io.StringIO("speed (m/s),endurance (min),reserve\n12,35,20"))
    for spec, words in (
        ("reserve=20", "not a share under 100%"),
        ("overhead=-1s", "must be non-negative"),
        ("endurance=1min,overhead=90s", "leaves no time to fly"),
    ):
        status, _, err = cli("solve", *FEEDER, "--sensor", f"12m/s,{spec}")
        assert status == 2 and words in err


def test_a_path_takes_one_braking_for_all_its_types():
    def problem(*brakings, **rest):
        fleet = [sc.SensorType(10, 2, braking=each) for each in brakings]
        return sc.Problem(range(0, 2000, 100), 150, fleet, **rest)

    braked = sc.solve(problem(4, 4, dwells=[3, 0] * 10, delays=1))
    assert braked.cost == sc.solve(problem(0, 0, dwells=[8, 1] * 10)).cost and sc.check(braked).ok
    with pytest.raises(sc.InputError, match="every type must have the same"):
        problem(4, 5)
