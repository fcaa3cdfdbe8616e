"""What a mission does when things go wrong: its way home, its fence, its heights and speeds."""

import csv
import json
import re
import shlex
import zipfile
from datetime import UTC, datetime
from itertools import pairwise
from pathlib import Path

import numpy as np
import pytest
import rasterio
import shapely
from conftest import ROOT
from flown import GEOD, flown
from icalendar import Calendar
from maps import degrees, drawn, located, metres

import sweepcov as sc
from sweepcov.io import export, read_network

FILES = ROOT / "tests/data/flying"
QUAD = sc.SensorType(12, None, endurance=3000, recharge=600)
BEND = [(0, 0), (2000, 0), (2000, 2000)]


def round_a_hill(folder, north=2500):
    """The route keeps to flat ground, and a hill of 300 m stands inside its bend."""
    x, y = np.meshgrid(np.arange(-485, 2500, 30), np.arange(north - 15, -500, -30))
    cells = 100 + 300 * np.exp(-((x - 1000) ** 2 + (y - 1000) ** 2) / 200**2)
    (left, top), (right, bottom) = degrees((-500, north)), degrees((-470, north - 30))
    transform = rasterio.Affine(right - left, 0, left, 0, bottom - top, top)
    with rasterio.open(
        folder / "hill.tif", "w", "GTiff", *cells.shape[::-1], 1, "EPSG:4326", transform, "float32"
    ) as file:
        file.write(cells, 1)
    pois = located(("dock", 0, 0), ("end", 2000, 2000))
    problem = read_network(pois, route=drawn(BEND), base="dock", period="1d").to_problem([QUAD])
    return sc.solve(problem), {"altitude": 60, "terrain": folder / "hill.tif"}


def test_the_return_height_clears_a_hill_that_the_route_goes_round(tmp_path):
    result, flying = round_a_hill(tmp_path)
    kmz, schedule = export(result, tmp_path / "m.kmz", aircraft="M30", photos=True, **flying)
    text = zipfile.ZipFile(kmz).read("wpmz/waylines.wpml").decode()
    written = float(re.search(r"globalRTHHeight>(\d+)", text)[1])
    [row] = csv.DictReader(schedule.read_text("utf-8-sig").splitlines())
    assert 355 <= written == float(row["return_height_m"]) <= 361
    assert text.count("<wpml:payloadLensIndex>wide") == text.count(">takePhoto<") > 0
    assert (
        f"return height is {written:.0f} m"
        in export(result, tmp_path / "r.html", **flying)[0].read_text()
    )


def test_a_way_home_that_the_terrain_does_not_cover_is_named(tmp_path):
    result, flying = round_a_hill(tmp_path)
    with rasterio.open(flying["terrain"], "r+") as file:
        file.write(np.full((10, 10), -9999, "float32"), 1, window=((45, 55), (45, 55)))
    export(result, tmp_path / "m.plan", on_notice=(heard := []).append, **flying)
    assert any(
        "does not cover the straight way home of sortie 1 of tour 1" in each for each in heard
    )


def with_zones(*shapes, line=BEND):
    found = read_network(
        drawn(line),
        cover_lines=True,
        bases=located(("dock", *line[0])),
        period="1d",
        avoid=drawn(*shapes),
    )
    return sc.solve(found.to_problem([sc.SensorType(12, None, endurance=9000)]), "greedy")


def square(x, y, side):
    return "Polygon", [[(x, y), (x + side, y), (x + side, y + side), (x, y + side), (x, y)]], {}


@pytest.mark.parametrize(
    ("zone", "crosses"), [(square(1400, 600, 200), True), (square(900, -400, 200), False)]
)
def test_a_way_home_through_a_zone_is_named_in_the_missions_and_the_report(tmp_path, zone, crosses):
    result = with_zones(zone)
    words = "1 sortie would cross a zone on the straight way home after a lost link: sortie 1 of"
    export(result, tmp_path / "m.waypoints", altitude=60, on_notice=(heard := []).append)
    assert (words in " ".join(heard)) == crosses
    assert (words in export(result, tmp_path / "r.html")[0].read_text()) == crosses


def fence_in(result, folder):
    file = export(result, folder / "m.plan", altitude=60, on_notice=(heard := []).append)[0]
    fence = json.loads(file.read_text())["geoFence"]
    size = (
        5
        + 13 * len(fence["circles"])
        + sum(2 + 8 * len(own["polygon"]) for own in fence["polygons"])
    )
    assert size <= 560
    route = shapely.LineString(metres(np.array(flown(file).places)[:, :2]))
    return fence, route, heard


def test_a_circle_is_written_as_a_circle(tmp_path):
    fence, _, _ = fence_in(with_zones(("Point", (1000, 1000), {"radius_m": 900})), tmp_path)
    [circle] = fence["circles"]
    assert not fence["polygons"] and not circle["inclusion"]
    assert 900 <= circle["circle"]["radius"] < 902
    assert metres(np.array(circle["circle"]["center"][::-1])) == pytest.approx(
        [1000, 1000], abs=0.5
    )


@pytest.mark.parametrize("seed", range(3))
def test_a_fence_with_too_many_corners_is_simplified_outwards_and_keeps_off_the_route(
    tmp_path, seed
):
    rng, angles = np.random.default_rng(seed), np.linspace(0, 2 * np.pi, 150, endpoint=False)
    zones = []
    for centre in (500, 330), (1670, 1200), (1000, -330):  # Each comes within 30 m of the line.
        radii = rng.uniform(150, 300, 150)[:, None]
        zones.append(
            shapely.Polygon(centre + radii * np.column_stack([np.cos(angles), np.sin(angles)]))
        )
    shapes = [("Polygon", [[*zone.exterior.coords]], {}) for zone in zones]
    fence, route, heard = fence_in(with_zones(*shapes), tmp_path)
    written = [
        shapely.Polygon(metres(np.array(own["polygon"])[:, ::-1])) for own in fence["polygons"]
    ]
    whole = shapely.union_all(written)
    assert len(written) == 3 and all(own.is_valid for own in written) and not heard[1:]
    assert whole.buffer(0.05).covers(shapely.union_all(zones)) and whole.distance(route) > 7
    assert whole.area < 1.2 * sum(zone.convex_hull.area for zone in zones)


def test_zones_that_no_fence_can_hold_are_warned_of_and_the_nearest_are_kept(tmp_path):
    zones = [square(100 * step, -60 - 200 * row, 30) for row in range(2) for step in range(14)]
    fence, route, heard = fence_in(with_zones(*zones), tmp_path)
    written = [
        shapely.Polygon(metres(np.array(own["polygon"])[:, ::-1])) for own in fence["polygons"]
    ]
    assert sum(own.distance(route) < 50 for own in written) == 14
    assert f"leaves out {28 - len(written)} zones near its route" in heard[0]


def test_the_command_says_how_to_turn_the_fence_on_and_what_height_to_return_at(cli):
    words = FILES / "two_masts.csv", "--travel", "straight", "--sensor", "12m/s", "--period", "1d"
    err = cli(
        "solve", *words, "--avoid", FILES / "circles.csv", "--altitude", "50m", "-o", "m.plan"
    ).err
    assert all(
        each in err for each in ("FENCE_ENABLE=1", "FENCE_TYPE=4", "RTL_ALT", "Return height 50 m")
    )


def test_no_height_is_written_as_0(tmp_path):
    found = read_network(
        FILES / "terrace.geojson", cover_lines=True, bases=FILES / "terrace_base.csv", period="1d"
    )
    flying = {"altitude": 60, "terrain": FILES / "terrace.tif"}
    file = export(sc.solve(found.to_problem([QUAD]), "greedy"), tmp_path / "m.plan", **flying)[0]
    heights = np.array(flown(file).places)[:, 2]
    assert np.abs(heights).min() == 0.1 and heights.min() < 0


@pytest.mark.parametrize("has_a_base", [True, False])
def test_an_inspection_begins_at_the_line_speed(tmp_path, has_a_base):
    lines = drawn([(500, 0), (900, 0)], [(1400, 300), (1800, 300)], [(1830, 300), (2200, 300)])
    sites = {"bases": located(("dock", 0, 0))} if has_a_base else {}
    found = read_network(lines, cover_lines=True, travel="straight", period="1d", **sites)
    result = sc.solve(found.to_problem([sc.SensorType(15, None, line_speed=4)]), altitude=60)
    file = export(result, tmp_path / "m.plan", photos=True, laps=2)[0]
    items = json.loads(file.read_text())["mission"]["items"]
    assert [each["params"] for each in items if each["command"] == 205] == [[-90, 0, 0, 0, 0, 0, 2]]
    slow_for, speed, place, starts = np.inf, 4, None, 0  # It sets out from rest.
    for item in items:
        if item["command"] == 16:
            there = item["params"][5], item["params"][4]
            slow_for += 0 if place is None else GEOD.inv(*place, *there)[2]
            place = there
        elif item["command"] == 178 and item["params"][1] != speed:
            speed, slow_for = item["params"][1], 0
        elif item["command"] == 206 and item["params"][0]:
            starts += 1
            assert speed == 4 and slow_for > 65  # What it takes at 2.5 m/s², with the ramp.
    assert starts >= 3
    assert not has_a_base or flown(file).seconds == pytest.approx(
        result.plan.sortie_times[0], abs=0.1
    )


def test_photos_cannot_be_so_close_that_the_camera_is_turned_off(tmp_path):
    with pytest.raises(sc.InputError, match=r"photo_spacing must be at least 0\.1 m"):
        export(
            with_zones(square(900, -400, 9)),
            tmp_path / "m.plan",
            altitude=9,
            photos=True,
            photo_spacing=1e-9,
        )


def events_in(*files):
    return [
        event
        for file in files
        for event in Calendar.from_ical(Path(file).read_bytes()).walk("VEVENT")
    ]


@pytest.mark.parametrize(
    ("period", "more"),
    [("7d", []), ("5h", []), ("3h", ["--hours", "22:00-05:00", "--base", "West mast"])],
)
def test_the_rotas_of_months_in_a_row_join_up(cli, period, more):
    cli(
        "solve",
        FILES / "near_masts.csv",
        "--sensor",
        "12m/s",
        "--period",
        period,
        *more,
        "-o",
        "p.json",
    )
    march = "export", "p.json", "--start", "2027-03-01"
    [command] = re.findall(
        "run: sweepcov (.*)", cli(*march, "--until", "2027-04-01", "-o", "a.ics").err
    )
    assert "--began 2027-03-01 --start 2027-04-01 --until 2027-05-01" in command
    assert cli(*shlex.split(command)).status == 0
    cli(*march, "--until", "2027-05-01", "-o", "both.ics")
    parts, whole = events_in("a.ics", "2027-04-01.ics"), events_in("both.ics")
    assert [(each["uid"], each.start) for each in parts] == [
        (each["uid"], each.start) for each in whole
    ]
    assert len({later.start - earlier.start for earlier, later in pairwise(parts)}) <= 2


def test_whole_cycles_need_no_command_and_a_rota_cannot_begin_after_its_start(cli):
    weekly = "solve", FILES / "near_masts.csv", "--sensor", "12m/s", "--period", "7d", "-o", "r.ics"
    assert "--began" not in cli(*weekly, "--start", "2027-03-01", "--until", "2027-03-29").err
    assert "after --start" in cli(*weekly, "--start", "2027-03-01", "--began", "2027-03-02").err


def test_calendars_of_different_plans_differ_and_bear_the_time_that_they_were_made(cli):
    before, uids = datetime.now(UTC).replace(microsecond=0), []
    for masts in ("near_masts.csv", "other_masts.csv"):
        words = "--sensor", "12m/s", "--period", "1d", "--start", "2027-03-01"
        cli("solve", FILES / masts, *words, "-o", "r.ics", "-o", "p.json")
        cli("export", "p.json", *words[4:], "-o", "again.ics")
        uids += [
            {str(event["uid"]) for event in events_in(file)} for file in ("r.ics", "again.ics")
        ]
    assert uids[0] == uids[1] and uids[2] == uids[3] and not uids[0] & uids[2]
    assert before <= events_in("r.ics")[0]["dtstamp"].dt <= datetime.now(UTC)


def test_a_calendar_that_is_too_large_to_import_is_warned_of(cli, monkeypatch):
    monkeypatch.setattr("sweepcov.io.writers._ics._MOST_IMPORTED", 10_000)
    words = "solve", FILES / "near_masts.csv", "--sensor", "12m/s", "-o", "r.ics", "--period"
    assert "to import at most" in cli(*words, "1h").err and "to import" not in cli(*words, "1d").err
