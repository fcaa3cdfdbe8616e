import csv
import io
import json
import os
from xml.etree import ElementTree

import numpy as np
import pyproj
import pytest
from pymavlink import mavwp

import sweepcov as sc
from sweepcov.io import export, read_pois

GEOD = pyproj.Geod(ellps="WGS84")
NAMES = ["=1+1", "$\\frac$", "[bold]\x1b[2J", "../Süd", "-2"]


def plan_on(line, positions, patrols, **options):
    """A plan for POIs at these positions along a line of longitudes and latitudes."""
    route = io.StringIO(json.dumps({"type": "LineString", "coordinates": line}))
    pois = read_pois(
        io.StringIO("\n".join(["position_m", *map(str, positions)])), route=route, period=60
    )
    return sc.Plan(pois.to_problem([sc.SensorType(12.5, None, name="@$x$")], **options), patrols)


@pytest.fixture
def plan():
    line = [(5, 52), (5.01, 52), (5.01, 52.01), (5.03, 52.01)]
    patrols = [(0, 0, 3), (0, 4, 4)]
    return plan_on(line, [100, 900, 900, 2000, 3000], patrols, dwells=[3, 5, 7, 11, 2], names=NAMES)


def rows_of(path):
    assert path.read_bytes().startswith(b"\xef\xbb\xbf")
    with path.open(encoding="utf-8-sig", newline="") as file:
        return list(csv.DictReader(file))


def test_csv(plan, tmp_path):
    first, parked = rows_of(*export(plan, tmp_path / "patrols.csv"))
    assert (first["sensor"], first["length_m"], first["lap_time_s"]) == ("'@$x$", "1900", "342")
    assert (parked["first_row"], parked["lap_time_s"]) == ("6", "0")
    rows = rows_of(*export(plan, tmp_path / "pois.csv", per="poi"))
    assert [row["name"] for row in rows] == ["'=1+1", "$\\frac$", "[bold]\\x1b[2J", "../Süd", "'-2"]
    assert [float(row["lateness_s"]) for row in rows] == pytest.approx(plan.lateness)


def test_geojson_follows_the_route(plan, tmp_path):
    features = json.loads(export(plan, tmp_path / "plan.geojson")[0].read_text())["features"]
    assert [feature["geometry"]["type"] for feature in features] == ["LineString"] * 2 + [
        "Point"
    ] * 5
    line = features[0]["geometry"]["coordinates"]
    assert [5.01, 52.01] in line
    assert GEOD.line_length(*np.transpose(line)) == pytest.approx(1900, abs=0.01)
    assert [feature["properties"]["name"] for feature in features[2:]] == NAMES


def test_geojson_is_cut_at_the_antimeridian(tmp_path):
    plan = plan_on([(179.99, 0), (-179.99, 0)], [0, 2000], [(0, 0, 1)])
    feature = json.loads(export(plan, tmp_path / "plan.geojson")[0].read_text())["features"][0]
    west, east = feature["geometry"]["coordinates"]
    assert (west[-1], east[0]) == ([180, 0], [-180, 0])


def items_of(path):
    """Each item's number, command and seven parameters."""
    if path.suffix == ".plan":
        document = json.loads(path.read_text())
        assert {"geoFence", "rallyPoints"} <= document.keys()
        return [(i["doJumpId"], i["command"], i["params"]) for i in document["mission"]["items"]]
    loader = mavwp.MAVWPLoader()
    home, *items = map(loader.wp, range(loader.load(str(path))))
    assert (home.frame, home.x, home.y) == (0, items[0].x, items[0].y)
    return [
        (i.seq, i.command, [i.param1, i.param2, i.param3, i.param4, i.x, i.y, i.z]) for i in items
    ]


@pytest.mark.parametrize("suffix", [".waypoints", ".plan"])
def test_a_missions_lap_matches_the_plan(plan, tmp_path, suffix):
    moving, parked = export(plan, tmp_path / f"new/folder/m{suffix}", altitude="100ft", laps=7)
    assert (moving.name, parked.name) == (f"m-1{suffix}", f"m-2{suffix}")
    takeoff, speed, *waypoints, jump, home = items_of(moving)
    assert [item[1] for item in (takeoff, speed, jump, home)] == [22, 178, 177, 20]
    assert jump[2][:2] == [waypoints[0][0], 6]
    hold, _, _, _, lat, lon, altitude = zip(*(item[2] for item in waypoints), strict=True)
    length = GEOD.line_length(lon, lat)
    assert length == pytest.approx(2 * plan.lengths[0], abs=0.05)
    assert length / speed[2][1] + sum(hold) == pytest.approx(plan.lap_times[0], abs=0.01)
    assert set(altitude) == {30.48}
    assert [item[1] for item in items_of(parked)] == [22, 178, 17, 20]


def test_mission_warnings(plan, tmp_path):
    notices = []
    export(plan, tmp_path / "m.plan", altitude=50, on_notice=notices.append)
    assert not notices
    many = plan_on([(0, 0), (1, 0)], range(0, 4000, 10), [(0, 0, 399)])
    stretched = many.problem.replace(
        positions=2 * many.problem.positions,
        survey=sc.Survey("m", None, many.problem.survey.coordinates),
    )
    export(sc.Plan(stretched, many), tmp_path / "m.plan", altitude=50, on_notice=notices.append)
    for notice, words in zip(
        notices, ["lap time will differ", "803 items", "m-2.plan"], strict=True
    ):
        assert words in notice


@pytest.mark.parametrize(
    ("name", "options", "message"),
    [
        ("m.plan", {}, "altitude="),
        ("m.plan", {"altitude": 50, "laps": 32768}, "32,767"),
        ("m.plan", {"altitude": 50, "laps": -1}, "at least 1"),
        ("m.doc", {}, "must end in"),
        ("missing/m.csv", {}, "folder does not exist"),
    ],
)
def test_bad_outputs(plan, tmp_path, name, options, message):
    with pytest.raises(sc.InputError, match=message):
        export(plan, tmp_path / name, **options)
    assert not list(tmp_path.iterdir())


def test_a_failed_write_leaves_the_old_files_and_nothing_else(plan, tmp_path, monkeypatch):
    (old := tmp_path / "m-1.plan").write_text("old")
    writes = []

    def fail_the_second(descriptor):
        writes.append(descriptor)
        if len(writes) == 2:
            raise OSError(28, "No space left on device")

    monkeypatch.setattr(os, "fsync", fail_the_second)
    with pytest.raises(sc.InputError, match="No space left"):
        export(plan, tmp_path / "m.plan", altitude=50)
    assert list(tmp_path.iterdir()) == [old] and old.read_text() == "old"


@pytest.mark.parametrize(
    ("suffix", "start"), [(".png", b"\x89PNG"), (".svg", b"<?xml"), (".pdf", b"%PDF")]
)
def test_pictures_keep_names_as_text(plan, tmp_path, suffix, start):
    # As mathtext, "$\frac$" would raise an error.
    assert export(plan, tmp_path / f"plan{suffix}")[0].read_bytes().startswith(start)


@pytest.mark.parametrize("name", ["x;=2+2", "x; +2;y", 'x;"=2+2";', "x\t=1", ' ="a,b"'])
def test_no_delimiter_splits_a_formula_off_a_name(plan, tmp_path, name):
    named = sc.Plan(plan.problem.replace(names=[name] * 5), plan)
    [path] = export(named, tmp_path / "pois.csv", per="poi")
    assert rows_of(path)[0]["name"].replace("'", "") == name.replace("\t", "\\t")
    for delimiter in ",;\t":
        rows = csv.reader(path.read_text("utf-8-sig").splitlines(), delimiter=delimiter)
        assert not any(cell.strip(' "').startswith(("=", "+")) for row in rows for cell in row)


def test_no_name_makes_an_svg_ill_formed(plan, tmp_path):
    odd = "a\uffff\ufffe\x01\ud800<&--b"
    problem = plan.problem.replace(names=[odd] * 5, fleet=[sc.SensorType(1, None, name=odd)])
    [path] = export(sc.Plan(problem, plan), tmp_path / "plan.svg")
    assert ElementTree.parse(path).getroot().tag.endswith("svg")
