"""What is written for lines and zones, checked with Shapely and not by the solver's distances."""

import csv
import json
import zipfile
from pathlib import Path
from xml.etree import ElementTree

import numpy as np
import pytest
import shapely
from flown import flown
from maps import drawn, metres
from shapely.geometry import shape

import sweepcov as sc
from sweepcov.io import export, read_network, read_plan
from sweepcov.tours.solver import _tuning

QUAD = sc.SensorType(12, None, endurance=1200, recharge=600, reserve=0.2, line_speed=6)


@pytest.fixture(autouse=True)
def little_work(monkeypatch):
    monkeypatch.setattr(_tuning, "MOST_WORK", 3e7)


def landscape(seed):
    """Winding lines, and zones that overlap one another and some of the line."""
    rng = np.random.default_rng(seed)
    lines = []
    for _ in range(3):
        angles = rng.uniform(0, 7) + np.cumsum(rng.normal(0, 0.2, 60))
        steps = 40 * np.column_stack([np.cos(angles), np.sin(angles)])
        lines.append(np.cumsum(np.vstack([rng.uniform(-900, 900, 2), steps]), axis=0).tolist())
    angles = np.linspace(0, 2 * np.pi, 8)[:-1]
    star = np.column_stack([np.cos(angles), np.sin(angles)])
    zones = [
        shapely.Polygon(rng.uniform(-1300, 1300, 2) + star * rng.uniform(60, 330, (7, 1)))
        for _ in range(8)
    ]
    return lines, zones


def planned(seed, travel, margin=25, **flight):
    lines, zones = landscape(seed)
    avoid = drawn(*(("Polygon", [list(zone.exterior.coords)], {}) for zone in zones))
    options = {"avoid": avoid, "avoid_margin": margin, "skip_unreachable": True, "travel": travel}
    pois = read_network(drawn(*lines), cover_lines=True, period="90min", **options)
    result = sc.solve(pois.to_problem([QUAD], penalty=sc.OnTime()), **flight)
    assert sc.check(result).ok
    return result, shapely.MultiLineString(lines), shapely.union_all(zones)


def shapes_in(file, kind):
    features = json.loads(file.read_text())["features"]
    own = [shape(each["geometry"]) for each in features if each["properties"]["kind"] == kind]
    return shapely.GeometryCollection([shapely.transform(each, metres) for each in own])


@pytest.mark.parametrize("travel", ["network", "straight"])
@pytest.mark.parametrize(("seed", "margin"), [(0, 25), (1, 0), (2, 80)])
def test_the_map_covers_all_open_line_and_enters_no_zone(tmp_path, seed, margin, travel):
    result, lines, zones = planned(seed, travel, margin)
    [file] = export(result, tmp_path / "plan.geojson")
    inspection, transit = shapes_in(file, "inspection"), shapes_in(file, "transit")
    is_open = lines.difference(zones.buffer(1.06 * margin + 0.3))
    assert is_open.length < lines.length and is_open.difference(inspection.buffer(0.02)).length == 0
    assert inspection.difference(lines.buffer(0.02)).length == 0
    left_out = sum(each.length for each in result.problem.survey.unreached)
    for seen in (inspection, shapes_in(file, "line")):
        assert seen.length + left_out == pytest.approx(lines.length, abs=0.1)
    assert inspection.length + transit.length == pytest.approx(result.plan.lengths.sum(), abs=0.5)
    assert shapes_in(file, "tour").distance(zones) > margin
    drawn_zones = shapely.union_all(shapes_in(file, "zone").geoms)
    assert drawn_zones.symmetric_difference(zones).area < 1e-4 * zones.area


@pytest.mark.parametrize("travel", ["network", "straight"])
@pytest.mark.parametrize(("seed", "margin"), [(3, 25), (4, 0)])
def test_missions_see_the_line_slowly_keep_out_and_come_home(tmp_path, seed, margin, travel):
    result, lines, zones = planned(seed, travel, margin, altitude="60m")
    heard = []
    *files, _ = export(result, tmp_path / "m.plan", photos=True, on_notice=heard.append)
    assert not any("as flown" in each for each in heard)
    photographed = []
    for file in files:
        mission, trip = json.loads(file.read_text()), flown(file)
        route = shapely.LineString(metres(np.array(trip.places)[:, :2]))
        assert trip.seconds <= 960 and route.is_closed and not route.intersects(zones)
        fence = [
            metres(np.array(own["polygon"])[:, ::-1]) for own in mission["geoFence"]["polygons"]
        ]
        fence = shapely.union_all([shapely.Polygon(corners) for corners in fence])
        assert not route.intersects(fence)
        assert zones.intersection(route.buffer(200)).difference(fence.buffer(0.05)).area == 0
        spacing = speed = last = 0
        for item in mission["mission"]["items"]:
            if item["command"] == 206:
                spacing = item["params"][0]
            elif item["command"] == 178:
                speed = item["params"][1]
            elif item["command"] == 16:
                place = metres(np.array([item["params"][5:3:-1]]))[0]
                if spacing:
                    assert (spacing, speed) == (30, 6)
                    photographed.append(shapely.LineString([last, place]))
                last = place
        assert spacing == 0
    is_open = lines.difference(zones.buffer(1.06 * margin + 0.3))
    assert is_open.difference(shapely.union_all(photographed).buffer(5.1)).length == 0


def test_a_dji_route_slows_down_and_takes_photos_by_distance(tmp_path):
    result = planned(3, "straight", altitude="60m")[0]
    file = export(result, tmp_path / "m.kmz", photos=True, photo_spacing="12m", aircraft="M30")[0]
    with zipfile.ZipFile(file) as archive:
        root = ElementTree.fromstring(archive.read("wpmz/waylines.wpml"))
    assert {float(each.text) for each in root.findall(".//{*}waypointSpeed")} == {6, 12}
    triggers = [[part.text for part in each] for each in root.findall(".//{*}actionTrigger")]
    assert {float(own[1]) for own in triggers if own[0] == "multipleDistance"} == {12}


def test_a_saved_plan_gives_the_same_map(tmp_path):
    result = planned(0, "straight")[0]
    saved = read_plan(export(result, tmp_path / "plan.json")[0])
    one, other = (export(own, tmp_path / f"{id(own)}.geojson")[0] for own in (result, saved))
    assert one.read_text() == other.read_text()


def test_every_report_speaks_of_lines_and_kilometres(cli):
    east = ("LineString", [(0, 0), (9000, 0)], {"name": "East feeder"})
    spur = ("LineString", [(4000, 300), (4000, 3300)], {"name": "Spur"})
    Path("lines.geojson").write_text(drawn(east, spur).read())
    problem = "lines.geojson", "--cover-lines", "--travel", "straight", "--period", "3h"
    problem += "--sensor", "12m/s,endurance=35min,recharge=30min,line_speed=6m/s"
    files = [word for end in "html kml xlsx png json csv".split() for word in ("-o", f"p.{end}")]
    status, out, _ = cli("solve", *problem, *files, "--per", "line")
    assert status == 0 and "12 km of inspection and" in out and "POI" not in out
    for name in ("p.html", "p.kml"):
        assert "1 sensor at 1 site covers all 12 km every 3 h" in Path(name).read_text("utf-8")
    rows = list(csv.DictReader(Path("p.csv").read_text("utf-8-sig").splitlines()))
    assert [(row["name"], row["inspection_km"]) for row in rows] == [
        ("East feeder", "9"),
        ("Spur", "3"),
    ]
    for words in (
        ["check", "p.json"],
        ["score", *problem, "--patrols", "p.json"],
        ["size", *problem],
    ):
        status, out, _ = cli(*words)
        assert status == 0 and "Late POIs" not in out and "POIs late" not in out


def test_line_that_no_site_can_reach_is_named_by_its_length(cli):
    dock = ("Point", (0, 0), {"name": "dock"})
    Path("m.geojson").write_text(
        drawn(("LineString", [(0, 0), (10_000, 0)], {"name": "Main"}), dock).read()
    )
    words = "solve m.geojson --cover-lines --period 1d --base dock --sensor".split()
    words.append("10m/s,endurance=1210s,recharge=1h")
    refusal = cli(*words)
    assert refusal.status != 0 and "No base can reach 4 km: Main" in refusal.out + refusal.err
    assert "left out: 4 km: 4 km of Main" in cli(*words, "--skip-unreachable").out


def test_a_short_battery_gets_short_spans(cli):
    Path("m.geojson").write_text(drawn([(0, 0), (30_000, 0)]).read())
    words = "solve m.geojson --cover-lines --period 1d --time-limit 0s --sensor".split()
    assert cli(*words, "1m/s,endurance=400s,recharge=1h").status == 0
