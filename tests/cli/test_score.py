import re
from pathlib import Path

import pytest
from conftest import ROOT

LINE = ["pois.csv", "--period", "1min", "--sensor", "2x10m/s,name=quad", "--sensor", "1x20m/s"]
FEEDER = [
    ROOT / "examples/feeder.geojson",
    "--every",
    "2km",
    "--period",
    "1h",
    "--time-limit",
    "9s",
]
FEEDER += ["--sensor", "6x12m/s,endurance=35min,recharge=30min", "--penalty", "0.001"]


@pytest.fixture(autouse=True)
def pois(tmp_path):
    (tmp_path / "pois.csv").write_text("name,km\n=A,0\nB,0.1\nC,0.3004\nD,0.4\nE,0.9\n")


def figures(out):
    rows = re.findall(
        r"^(Sensors|Late POIs|Worst lateness|Least slack|Cost)  +(.+?)  +(.+)$", out, re.M
    )
    return {name: (today, best) for name, today, best in rows}


def scored(cli, beats, *words):
    Path("beats.csv").write_text(beats)
    return cli("score", *(words or LINE), "--patrols", "beats.csv")


@pytest.mark.parametrize(
    "beats",
    [
        "from,to,sensor\n=A,D,quad\nD,E,20 m/s",
        "Drone;Start (m);End (m)\nQUAD;400;0\n20m/s;400;900",
        "from,to,type\n0 km,0.4 km,quad\n400 m,900 m,20 m/s",
        "patrol,name,sensor\nx,=A,quad\nx,D,quad\ny,E,20 m/s\ny,D,20 m/s",
    ],
)
def test_a_shared_end_has_the_shorter_of_its_two_waits(cli, beats):
    # A waits 80 s and C 60.08 s; D would wait 80 s too, but the faster sensor is back in 50 s.
    status, out, _ = scored(cli, beats)
    assert status == 0 and "Today's beats leave 2 of 5 POIs late, and cost 22.08." in out
    assert figures(out)["Worst lateness"] == ("20 s", "-") and figures(out)["Cost"][1] == "2"


def test_a_sensor_turns_where_the_beat_ends_and_a_rounded_end_is_its_poi(cli):
    out = scored(cli, "from (km),to (km),sensor\n0,0.3,quad\n0.35,1,20 m/s").out
    assert re.search(r"quad +=A +C +0:01:00 +2\n.*D +E +0:01:05 +0", out)


def test_what_beats_leave_out_or_overdraw_is_named(cli):
    status, out, _ = scored(cli, "from,to,sensor\n=A,B,20 m/s\nD,E,20 m/s")
    assert status == 1 and "No beat visits 1 POI: C." in out and "fleet's count is 1" in out


@pytest.mark.parametrize(
    ("beats", "message"),
    [
        ("from,to,sensor\n=A,B,quad\nC,F,quad", 'row 3, column "to": "F" names no POI'),
        ("from,to,sensor\n=A,E,wing", '"wing" names no sensor type; there are "quad", "20 m/s"'),
        ("from,to\n=A,E", 'needs a column "sensor"'),
        ("from,to,sensor\n0,0.9,quad", "give the unit"),
        ("west,east\n=A,E", 'need the columns "from" and "to"'),
    ],
)
def test_bad_beats_are_named_with_their_row(cli, beats, message):
    status, out, err = scored(cli, beats)
    assert (status, out) == (2, "") and message in err


@pytest.mark.parametrize("per", ["patrol", "poi"])
@pytest.mark.parametrize(
    "words",
    [
        [*LINE, "--period", "15s", "--dwell", "2s", "--charge", "per_patrol"],
        [*LINE, "--period", "15s", "--revisit", "round_trip", "--exponent", "2"],
        [*LINE, "--period", "15s", "--loop"],
        FEEDER,
        [*FEEDER, "--bases", ROOT / "examples/dock_sites.csv"],
    ],
)
def test_our_own_csv_reads_back(cli, words, per):
    if "--loop" in words:
        Path("pois.csv").write_text("name,lat,lon\nA,0,0\nB,0,0.01\nC,0.01,0.01\nC,0.01,0")
    summary = cli("solve", *words, "-o", "beats.csv", "--per", per, "--method", "greedy").out
    status, out, err = cli("score", *words, "--patrols", "beats.csv", "--time-limit", "0s")
    assert status == 0, err
    assert re.search(r"and cost ([\d.,]+)\.", out)[1] == re.search(r"Cost ([\d.,]+)", summary)[1]


def test_a_beat_on_a_network_passes_the_pois_between_its_ends(cli):
    Path("edges.csv").write_text("from,to,length_m\na,b,100\nb,c,200\nb,d,600")
    out = scored(
        cli, "from,to\na,c\nb,d", "edges.csv", "--period", "100s", "--sensor", "2x10m/s"
    ).out
    assert "leave 1 of 4 POIs late, and cost 22." in out
