"""Missions, read back by other programs and set beside real files."""

import io
import zipfile
from xml.etree import ElementTree

import numpy as np
import pytest
from maps import drawn, located
from pymavlink.dialects.v20 import common
from test_exports import GEOD, items_of, plan_on

import sweepcov as sc
from sweepcov.io import export, read_network

LINE = [(5, 52), (5.01, 52), (5.01, 52.01), (5.03, 52.01)]
mavlink_formats = pytest.mark.parametrize("suffix", [".waypoints", ".plan"])


def patrols(speed=10, periods=3600, dwells=(3, 5, 7, 11, 2)):
    plan = plan_on(LINE, [100, 900, 900, 2000, 3000], [(0, 0, 3), (0, 4, 4)])
    fleet = [sc.SensorType(speed, None)]
    return sc.Plan(plan.problem.replace(fleet=fleet, periods=periods, dwells=dwells), plan)


def warnings_of(plan, path, **options):
    heard = []
    export(plan, path, altitude=50, on_notice=heard.append, **options)
    return heard


def lap_of(holds, longitudes, latitudes, speed):
    return GEOD.line_length(longitudes, latitudes) / speed + sum(holds)


@mavlink_formats
def test_a_missions_lap_matches_the_plan(tmp_path, suffix):
    plan = patrols()
    moving, parked = export(plan, tmp_path / f"new/folder/m{suffix}", altitude="100ft", laps=7)
    assert (moving.name, parked.name) == (f"m-1{suffix}", f"m-2{suffix}")
    takeoff, first, speed, *lap, jump, home = items_of(moving)
    assert [item[1] for item in (takeoff, first, speed, jump, home)] == [22, 16, 178, 177, 20]
    assert jump[2][:2] == [speed[0], 6]
    hold, _, _, _, lat, lon, altitude = zip(*(item[2] for item in [first, *lap]), strict=True)
    assert GEOD.line_length(lon, lat) == pytest.approx(2 * plan.lengths[0], abs=0.05)
    assert lap_of(hold[1:], lon, lat, speed[2][1]) == pytest.approx(plan.lap_times[0], abs=0.01)
    assert set(altitude) == {30.48} and hold[0] == 3
    _, loiter, _ = items_of(parked)
    assert (loiter[1], loiter[2][3]) == (17, 0)


@pytest.fixture(scope="module")
def mavsdk_importer():
    """MAVSDK imports missions for a vehicle, so it is handed the heartbeat of one."""
    import mavsdk
    from mavsdk.plugins.mission_raw import MissionRaw

    link = common.MAVLink(None, srcSystem=1, srcComponent=1)
    heartbeat = link.heartbeat_encode(common.MAV_TYPE_QUADROTOR, common.MAV_AUTOPILOT_PX4, 0, 0, 0)
    station = mavsdk.Configuration.create_with_component_type(mavsdk.ComponentType.GROUND_STATION)
    with mavsdk.Mavsdk(station) as sdk:
        sdk.add_any_connection("raw://")
        sdk.subscribe_raw_bytes_to_be_sent(lambda _: None)
        sdk.pass_received_raw_bytes(heartbeat.pack(link))
        yield MissionRaw(sdk.first_autopilot(30))


@mavlink_formats
def test_imported_by_mavsdk_every_lap_is_whole(mavsdk_importer, tmp_path, suffix):
    plan = patrols()
    path = export(plan, tmp_path / f"m{suffix}", altitude=50)[0]
    readers = {
        ".plan": mavsdk_importer.import_qgroundcontrol_mission,
        ".waypoints": mavsdk_importer.import_mission_planner_mission,
    }
    items = readers[suffix](str(path)).mission_items
    [jump] = [item for item in items if item.command == 177]
    lap = [item for item in items if jump.param1 <= item.seq < jump.seq and item.command == 16]
    lon, lat = np.array([(item.y, item.x) for item in [lap[-1], *lap]]).T / 1e7
    time = lap_of([item.param1 for item in lap], lon, lat, 10)
    assert time == pytest.approx(plan.lap_times[0], abs=0.02)


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({}, []),
        ({"speed": 12.5}, ["12.5 m/s, but PX4"]),
        ({"dwells": 2.9}, ["2.9 s is written as 3 s"]),
        ({"dwells": 70_000, "periods": 1e6}, ["written as several"]),
        # The lap is 418 s. Four stops from 10 m/s add 6.9 s each, and four right angles 2.44 s.
        ({"periods": 455.5}, []),
        ({"periods": 450}, ["2 POIs that the plan has on time would be late: row 2 by 5.4 s"]),
    ],
)
def test_what_an_autopilot_would_do_otherwise_is_warned_of(tmp_path, changes, words):
    heard = warnings_of(patrols(**changes), tmp_path / "m.plan")
    assert len(heard) == len(words) and all(map(str.__contains__, heard, words))
    holds = [own[0] for _, command, own in items_of(tmp_path / "m-1.plan") if command == 16]
    assert all(hold % 1 == 0 and hold < 2**16 for hold in holds)


def test_warnings_of_size_length_and_stale_files(tmp_path):
    export(patrols(), tmp_path / "m.plan", altitude=50)
    many = plan_on([(0, 0), (1, 0)], range(0, 4000, 10), [(0, 0, 399)])
    stretched = many.problem.replace(
        positions=2 * many.problem.positions,
        fleet=[10],
        survey=sc.Survey("m", None, many.problem.survey.coordinates),
    )
    heard = warnings_of(sc.Plan(stretched, many), tmp_path / "m.plan")
    for notice, words in zip(heard, ["803 items", "lap time will differ", "m-2.plan"], strict=True):
        assert words in notice


def test_braking_that_outlasts_the_battery_is_warned_of(tmp_path):
    pois = located(("a", 0, 0), ("b", 500, 0), ("c", 1000, 0))
    found = read_network(pois, route=drawn([(0, 0), (1000, 0)]), base="a", period=900, dwell=5)
    problem = found.to_problem([sc.SensorType(10, endurance=220)])
    [warning] = warnings_of(sc.solve(problem), tmp_path / "m.plan")
    assert "sortie 1 of tour 1 would outlast its battery: it takes 5 min 18 s" in warning
    assert "1 min 38 s more than its endurance of 3 min 40 s" in warning


def test_the_command_prints_each_missions_flight_time(cli):
    export(patrols(), "plan.json")
    err = cli("export", "plan.json", "-o", "m.plan", "--altitude", "50m").err
    assert "m-1.plan: 1 h 17 min of flight, in 10 laps of 7 min 35 s, with take-off and" in err
    assert "m-2.plan: hovers in one place." in err


def wpml_in(file):
    with zipfile.ZipFile(file) as kmz:
        return {
            name: ElementTree.fromstring(kmz.read(name)) for name in kmz.namelist() if "." in name
        }


def numbers(root, tag):
    return [float(each.text) for each in root.iterfind(f".//{{*}}{tag}")]


def test_a_dji_route_has_its_laps_written_out(tmp_path):
    plan = patrols()
    moving, parked = export(plan, tmp_path / "m.kmz", altitude=50, aircraft="m30t", laps=3)
    assert [*wpml_in(moving)] == ["wpmz/template.kml", "wpmz/waylines.wpml"]
    for root in wpml_in(moving).values():
        lon, lat = np.array(
            [at.text.split(",") for at in root.iterfind(".//{*}coordinates")], float
        ).T
        holds = numbers(root, "hoverTime")
        assert lap_of(holds[1:], lon, lat, 10) == pytest.approx(3 * plan.lap_times[0], abs=0.05)
        assert numbers(root, "index") == [*range(len(lon))]
        assert numbers(root, "actionGroupId") == [*range(len(holds))]
        tags = "droneEnumValue", "droneSubEnumValue", "payloadEnumValue"
        assert [numbers(root, tag) for tag in tags] == [[67], [1], [53]]
        for mark in root.iterfind(".//{*}Placemark"):
            stops = "AndStop" in mark.find(".//{*}waypointTurnMode").text
            assert stops == bool(numbers(mark, "hoverTime"))
    assert numbers(wpml_in(parked)["wpmz/waylines.wpml"], "executeHeight") == [50, 52]


def test_dji_flies_no_faster_than_it_can_and_says_what_that_costs(tmp_path):
    heard = warnings_of(patrols(speed=20, periods=250), tmp_path / "m.kmz", aircraft="M350")
    assert "20 m/s is written as 15 m/s" in heard[0] and "would be late" in heard[-1]
    assert set(numbers(wpml_in(tmp_path / "m-1.kmz")["wpmz/waylines.wpml"], "waypointSpeed")) == {
        15
    }


def paths_in(element, above=""):
    path = f"{above}/{element.tag.rpartition('}')[2]}"
    return {path}.union(*(paths_in(child, path) for child in element))


def test_dji_routes_have_the_structure_of_real_ones(real_data, tmp_path):
    path = export(patrols(), tmp_path / "m.kmz", altitude=50, aircraft="M3E")[0]
    real = [wpml_in(io.BytesIO(each.read_bytes())) for each in (real_data / "dji").glob("*.kmz")]
    for name, root in wpml_in(path).items():
        ours, theirs = paths_in(root), [paths_in(each[name]) for each in real]
        # The specification asks for these, though neither file has them.
        specified = {"globalRTHHeight", "hoverTime", "waypointHeadingPathMode"}
        specified |= {"waypointTurnParam", "waypointTurnMode", "waypointTurnDampingDist"}
        assert {path.rpartition("/")[2] for path in ours - set.union(*theirs)} <= specified
        optional = ["ellipsoidHeight", "createTime", "updateTime", "caliFlightEnable"]
        optional += ["payloadParam", "PoiIndex", "AngleEnable"]
        assert all(
            any(tag in path for tag in optional) for path in set.intersection(*theirs) - ours
        )


@mavlink_formats
def test_a_photo_is_taken_at_each_visit(mavsdk_importer, tmp_path, suffix):
    options = {"altitude": 50, "photos": True, "gimbal_pitch": -45}
    moving, parked = export(patrols(), tmp_path / f"m{suffix}", **options)
    items = items_of(moving)
    assert [own[0] for _, command, own in items if command == 205] == [-45]
    photos = [at for at, (_, command, own) in enumerate(items) if command == 2000 and own[2] == 1]
    assert [items[at - 1][2][0] for at in photos] == [3, 12, 11, 12, 3]  # The holds before them.
    [(speed, *_)], [jump] = ([each for each in items if each[1] == code] for code in (178, 177))
    assert jump[2][0] == speed and 2000 in [command for _, command, _ in items_of(parked)]
    if suffix == ".plan":
        imported = mavsdk_importer.import_qgroundcontrol_mission(str(moving)).mission_items
        assert [item.command for item in imported].count(2000) == 5


def test_a_dji_route_takes_photos_and_gives_no_false_ellipsoid_height(tmp_path):
    options = {"altitude": 50, "photos": True, "gimbal_pitch": -45, "laps": 1, "aircraft": "M4TD"}
    for root in wpml_in(export(patrols(), tmp_path / "m.kmz", **options)[0]).values():
        actions = [each.text for each in root.iterfind(".//{*}actionActuatorFunc")]
        assert actions == ["gimbalRotate", *["takePhoto", "hover"] * 5]
        assert numbers(root, "gimbalPitchRotateAngle") == [-45]
        assert numbers(root, "ellipsoidHeight") == []


@pytest.mark.parametrize(
    ("aircraft", "codes"),
    [
        ("M4D", [100, 0, 98]),
        ("Matrice 4TD", [100, 1, 99]),
        ("M4E", [99, 0, 88]),
        ("M4T", [99, 1, 89]),
        ("M400", [103, 0, 82]),
        ("M350 RTK + H30T", [89, 0, 83]),
        ("M300-H20N", [60, 0, 61]),
    ],
)
def test_dji_aircraft_and_cameras(tmp_path, aircraft, codes):
    [heard, *_] = warnings_of(patrols(), tmp_path / "a_b.kmz", aircraft=aircraft)
    assert "underscore" in heard and "a-b.kmz" in heard
    root = wpml_in(tmp_path / "a_b-1.kmz")["wpmz/waylines.wpml"]
    tags = "droneEnumValue", "droneSubEnumValue", "payloadEnumValue"
    assert [numbers(root, tag)[0] for tag in tags] == codes


def test_a_route_is_thinned_unless_that_is_turned_off(tmp_path):
    line = [(5 + step / 2000, 52 + step % 2 / 50_000) for step in range(41)]  # Bends of 2.2 m.
    plan = plan_on(line, [0, 700], [(0, 0, 1)])
    for thinning, waypoints in ((None, 3), ("1m", 43), (0, 43)):
        [file] = export(plan, tmp_path / "m.plan", altitude=50, thinning=thinning)
        assert [command for _, command, _ in items_of(file)].count(16) == waypoints
