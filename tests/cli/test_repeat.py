"""--repeat, through every output."""

import csv
import json
from pathlib import Path

import pytest
from conftest import ROOT
from flown import flown

from sweepcov.tours.solver import _tuning

BATTERY = "12m/s,endurance=35min,recharge=30min,reserve=20%"


@pytest.fixture(autouse=True)
def little_work(monkeypatch):
    monkeypatch.setattr(_tuning, "MOST_WORK", 3e7)
    monkeypatch.setattr(_tuning, "ROUND_LIMITS", (3e6, 1.5e7))


@pytest.fixture(params=[["--every", "500m", "--dwell", "10s"], ["--cover-lines"]], ids=str)
def feeder(request, cli):
    """The example, with two spurs that are due every two hours."""
    document = json.loads((ROOT / "examples/feeder.geojson").read_text())
    for feature in document["features"]:
        if feature["properties"]["name"] in ("Quarry spur", "Mill spur"):
            feature["properties"]["period"] = "2h"
    Path("feeder.geojson").write_text(json.dumps(document))
    return ["feeder.geojson", *request.param, "--period", "1d", "--on-time", "--sensor", BATTERY]


def rows_of(file):
    return list(csv.DictReader(Path(file).read_text("utf-8-sig").splitlines()))


def test_without_it_the_summary_names_it(cli, feeder):
    assert "one visit a lap; --repeat visits" in cli("solve", *feeder).out
    assert "--repeat" not in cli("solve", *feeder, "--repeat").out


def test_every_output_goes_by_the_flights(cli, feeder):
    files = "p.json p.html p.xlsx p.kml p.geojson p.png p.ics p.csv".split()
    assert cli("solve", *feeder, "--repeat", *(f"-o{file}" for file in files)).status == 0
    document = json.loads(Path("p.json").read_text())
    assert document["version"] == 3 and len({each["every"] for each in document["flights"]}) > 1
    assert cli("check", "p.json").status == 0
    for beats in ("p.json", "p.csv"):
        out = cli("score", *feeder, "--repeat", "--patrols", beats, "--time-limit", "0s").out
        assert "Today's beats leave 0 " in out and f"and cost {document['cost']:g}." in out

    cli("export", "p.json", "-o", "rota.csv", "--per", "flight", "--start", "2027-03-01")
    landed = {}
    for row in rows_of("rota.csv"):
        assert row["launch"] >= landed.get((row["tour"], row["sensor"]), "")
        landed[row["tour"], row["sensor"]] = row["landing"]

    document["flights"].pop(
        max(range(len(document["flights"])), key=lambda at: document["flights"][at]["every"])
    )
    Path("p.json").write_text(json.dumps(document))
    assert cli("check", "p.json").status != 0


def test_its_missions_come_home(cli, feeder):
    words = "--repeat", "--altitude", "60m", "-o", "m/m.plan", "-o", "p.json"
    status, _, err = cli("solve", *feeder, *words)
    tours = json.loads(Path("p.json").read_text())["tours"]
    missions = list(Path("m").glob("*.plan"))
    assert status == 0 and "as flown" not in err and "slots" in tours[0]
    assert len(missions) == sum(len(tour["sorties"]) for tour in tours)
    assert max(flown(file).seconds for file in missions) <= 0.8 * 35 * 60


def test_size_takes_it(cli, feeder):
    status, out, _ = cli("size", *feeder, "--repeat", "--time-limit", "3s")
    assert status == 0 and "Fewest on time" in out
