"""No command destroys a plan, or drops one that it has found."""

import json
import os
import signal
from pathlib import Path

import pytest
from conftest import ROOT

import sweepcov as sc
from sweepcov.model.run import BaseRun

FEEDER = [ROOT / "examples/feeder.geojson", "--every", "1km", "--dwell", "20s"]
DRONE = "12m/s,endurance=35min,recharge=30min"
DAILY = ["solve", *FEEDER, "--period", "1d", "--sensor", DRONE, "--method", "greedy"]
ENDLESS = ["--period", "30min", "--time-limit", "none"]


def test_a_run_with_no_plan_keeps_the_file_of_an_earlier_one(cli):
    hopeless = "solve", *FEEDER, "--period", "1min", "--on-time", "--sensor", f"1x{DRONE}"
    for _ in range(2):  # The record of a run with no plan may be replaced.
        assert "Wrote p.json" in cli(*hopeless, "-o", "p.json").err
    cli(*DAILY, "-o", "p.json", "-o", "p.csv")
    saved = Path("p.json").read_bytes()
    status, _, err = cli(*hopeless, "-o", "p.json", "-o", "p.csv")
    assert status == 1 and Path("p.json").read_bytes() == saved
    assert err.count("is not written. The file of that name is of an earlier plan.") == 2


@pytest.mark.parametrize(
    ("number", "words", "file"),
    [
        (signal.SIGTERM, ["solve", "--use-all-time", "--hours", "07:00-19:00"], "p.json"),
        (signal.SIGINT, ["solve", "--use-all-time", "--altitude", "60m"], "p.json"),
        (signal.SIGINT, ["size", "--shortest-period"], "p.json"),
        (signal.SIGTERM, ["size", "--shortest-period", "--altitude", "60m"], "p.json"),
        (signal.SIGTERM, ["size"], "p.svg"),
        (signal.SIGTERM, ["compare"], "p.svg"),
    ],
)
def test_a_signal_saves_what_has_been_found(cli, monkeypatch, number, words, file):
    report, sent = BaseRun.report, []

    def signal_at_a_plan(run):
        report(run)
        if run.plan is not None and run._callback is None and not sent:
            sent.append(number)
            signal.raise_signal(number)

    monkeypatch.setattr(BaseRun, "report", signal_at_a_plan)
    monkeypatch.setattr(signal, "getsignal", lambda _: signal.SIG_DFL)  # A runner may ignore it.
    given = *FEEDER, *ENDLESS, "--sensor", f"40x{DRONE}", "-o", file
    status, _, err = cli(words[0], *given, *words[1:])
    assert status == 128 + number and f"Wrote {file}" in err
    assert file != "p.json" or sc.io.read_plan(file).plan is not None


def test_a_signal_during_a_write_leaves_no_draft(cli, monkeypatch):
    cli(*DAILY, "-o", "p.json")
    monkeypatch.setattr(os, "fsync", lambda _: signal.raise_signal(signal.SIGTERM))
    assert cli("export", "p.json", "-o", "p.csv").status == 143
    assert cli(*DAILY, "-o", "q.json").status == 143
    assert sorted(path.name for path in Path().iterdir()) == ["p.json", "q.json"]


@pytest.mark.parametrize("lateness", [[], ["--on-time"]])
def test_a_refused_output_does_not_stop_the_others(cli, lateness):
    dates = "--start", "2027-01-01", "--until", "2099-01-01"
    status, _, err = cli(*DAILY, *lateness, *dates, "-o", "r.ics", "-o", "r.kml")
    assert status == 2 and "end it sooner" in err.splitlines()[-1]
    assert [path.name for path in Path().iterdir()] == ["r.kml"]
    assert ("r.ics will not be written" in err) == bool(lateness)  # It is known only then.


def test_a_rota_that_is_sure_to_be_too_long_is_refused_before_solving(cli):
    dates = "--start", "2027-01-01", "--until", "2099-01-01"
    status, out, err = cli(*DAILY, "--on-time", *dates, "-o", "r.ics")
    assert (status, out) == (2, "") and "the limit is 20,000" in err


def test_every_file_of_an_earlier_plan_is_named(cli):
    Path("rota-holidays.ics").write_text("BEGIN:VCALENDAR")
    cli(*DAILY, "--altitude", "60m", "-o", "rota.ics", "-o", "m.waypoints")
    old = {path.name for path in Path().iterdir()} - {"rota-holidays.ics", "m-schedule.csv"}
    one_site = "solve", *FEEDER, "--period", "1d", "--sensor", "12m/s,endurance=5h,recharge=1h"
    err = cli(*one_site, "--altitude", "60m", "-o", "rota.ics", "-o", "m.plan").err
    [named] = [
        line.partition("another plan: ")[2] for line in err.splitlines() if "another" in line
    ]
    assert len(old) > 5 and set(named.rstrip(".").split(", ")) == old


@pytest.mark.parametrize("files", [("m.plan", "m-schedule.csv"), ("r-Yard.ics", "./r.ics")])
def test_two_outputs_of_one_name_are_refused(cli, files):
    status, out, err = cli(*DAILY, "--altitude", "60m", "-o", files[0], "-o", files[1])
    assert (status, out) == (2, "") and "is also the name of a file that" in err


def test_a_direction_that_is_a_number_is_damage(cli):
    document = json.loads((ROOT / "tests/data/release-3/lines.json").read_text())
    document["flights"][0]["backwards"][0] = 10**30
    Path("p.json").write_text(json.dumps(document))
    status, _, err = cli("check", "p.json")
    assert status == 2 and "flights[0] needs true or false" in err
