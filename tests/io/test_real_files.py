"""Public files as their owners saved them, read in place."""

import json

import numpy as np
import pytest

import sweepcov as sc
from sweepcov.io import read_pois

PIPELINE = "pipeline_ili_2007.csv --unit ft --sensor 4x15m/s --sensor 10x10m/s --penalty 0.01"
I80 = "highway_i80_pems_stations.csv --position-column Abs_PM --unit mi"
I80 += " --period 5min --sensor 4x60mph --penalty 0.01"
METRO = ["metro_bengaluru_gaps.csv", "--where", "line=Purple Line"]
METRO += "--period 10min --sensor 3x60km/h --sensor 8x40km/h".split()
BRAZIL = "highway_brazil_antt_radars.csv --where rodovia=BR-101 --where uf=SC"
BRAZIL += " --unit km --period 1h --sensor 12x80km/h"
CYCLE = "cycle_ridewithgps_track.gpx --every 2km --period 20min --sensor 10x10m/s"


@pytest.mark.parametrize(
    ("words", "pois", "span", "optimum"),
    [
        (f"{PIPELINE} --period 4min".split(), 2446, 17463.35, 13),
        (f"{PIPELINE} --period 3min".split(), 2446, 17463.35, 145.635968),
        (I80.split(), 53, 25831.58, 14.422),
        (f"{I80} --method milp".split(), 53, 25831.58, 14.422),
        (METRO, 37, 40510, 10),
        (BRAZIL.split(), 84, 396830, 9),
    ],
)
def test_readings_and_optima(cli, real_data, words, pois, span, optimum):
    plan = json.loads(
        cli("solve", real_data / words[0], *words[1:], "--json", "--tolerance", 1e-8).out
    )
    positions = plan["problem"]["positions"]
    assert (len(positions), np.ptp(positions)) == (pois, pytest.approx(span, abs=0.01))
    assert (plan["status"], plan["cost"]) == ("optimal", pytest.approx(optimum, abs=1e-6))


@pytest.mark.parametrize(
    ("name", "options", "message"),
    [
        (
            "highway_i80_pems_stations.csv",
            {"position_column": "State_PM", "unit": "mi"},
            "row 53.*R9.53",
        ),
        ("highway_i80_pems_stations.csv", {}, '"State_PM", "Abs_PM"'),
        ("highway_brazil_antt_radars.csv", {}, "unit="),
        ("metro_bengaluru_gaps.csv", {}, "where="),
        ("lake_cerknica_multitrack.gpx", {}, "not one path"),
        ("powerline_spain_pylons.kml", {"vertices": True}, "branch"),
    ],
)
def test_what_the_user_must_settle(real_data, name, options, message):
    with pytest.raises(sc.InputError, match=message):
        read_pois(real_data / name, **options)


@pytest.mark.parametrize(
    ("name", "pois", "length", "notice"),
    [
        ("cycle_ridewithgps_track.gpx", 4, pytest.approx(48263.7, abs=0.1), "48,263.7 m"),
        ("hike_gaia_route.gpx", 5, pytest.approx(7205.7, abs=0.1), "(424 m)"),
        ("hike_gaia_route.gpx", 5, pytest.approx(7205.7, abs=0.1), "closed loop"),
        ("trail_wageningen_overpass.geojson", 14, pytest.approx(12600, abs=50), "87 pieces"),
    ],
)
def test_maps(real_data, name, pois, length, notice):
    read = read_pois(real_data / name)
    assert (len(read), read.survey.route[-1, 2]) == (pois, length)
    assert notice in "\n".join(read.notices)


def test_waypoints_on_the_cycle_track(real_data):
    positions = read_pois(real_data / "cycle_ridewithgps_track.gpx").positions
    assert positions == pytest.approx([8879, 14168, 23382, 44795], abs=1)


@pytest.mark.parametrize("words", [METRO, CYCLE.split()], ids=["metro", "cycle"])
def test_from_a_real_file_to_missions(cli, real_data, tmp_path, words):
    problem = [real_data / words[0], *words[1:]]
    assert "(proved)" in cli("size", *problem, "--vary", 1).out
    assert cli("solve", *problem, "-o", "plan.json", "-o", "plan.png").status == 0
    assert cli("check", "plan.json").status == 0
    assert cli("export", "plan.json", "-o", "m/m.plan", "--altitude", "50m").status == 0
    used = json.loads((tmp_path / "plan.json").read_text())["sensors_used"]
    assert len(list(tmp_path.glob("m/m-*.plan"))) == used
