"""The rota, read back from its CSV and judged there with none of the package's timing."""

import csv
import itertools
from collections import defaultdict
from datetime import datetime
from pathlib import Path

import numpy as np
import openpyxl
import pytest
from conftest import ROOT
from icalendar import Calendar
from tour_problems import feeder, larger, scattered

import sweepcov as sc
from sweepcov.tours.solver import _tuning

DAY, START = 86_400, datetime(2027, 3, 1)
FEEDER = [ROOT / "examples/feeder.geojson", "--every", "1km", "--dwell", "15s"]
QUAD = ["--sensor", "12m/s,endurance=35min,recharge=30min,reserve=20%,name=quad"]
SITES = ["--bases", ROOT / "examples/priced_sites.csv"]


@pytest.fixture(autouse=True)
def little_work(monkeypatch):
    monkeypatch.setattr(_tuning, "MOST_WORK", 3e7)


def flights_in(file):
    with Path(file).open(encoding="utf-8-sig") as lines:
        rows = list(csv.DictReader(lines))
    for row, key in itertools.product(rows, ("launch", "landing")):
        row[key] = (datetime.fromisoformat(row[key]) - START).total_seconds()
    return rows


def assert_flyable(plan, rows):
    """Each sensor has recharged before it leaves again. Times are written to the second."""
    free = defaultdict(float)
    for row in rows:
        tour = plan[int(row["tour"]) - 1]
        assert 1 <= int(row["sensor"]) <= tour.sensors
        assert row["launch"] >= free[row["tour"], row["sensor"]] - 1
        recharge = 0 if tour.base is None else plan.problem.fleet[tour.sensor_type].recharge
        free[row["tour"], row["sensor"]] = row["landing"] + recharge


def docked(seed, periods, **rest):
    rng = np.random.default_rng(seed)
    recharge = rng.choice([0, 600, 1800, 20_000])
    fleet = [sc.SensorType(3, None, endurance=rng.choice([900, 1500]), recharge=recharge)]
    space = scattered(60, seed) if seed % 2 else feeder(60, seed)
    return sc.TourProblem(space, rng.choice(periods, 60), fleet, dwells=200, **rest)


def test_a_weekly_inspection_is_flown_once_a_week_at_round_times():
    plan = sc.solve(docked(1, [7 * DAY])).plan
    rota = plan.schedule(rest=True)
    assert len(rota) == len(plan.sortie_times) > 4
    assert {flight.every for flight in rota} == {7 * DAY} and plan.schedule()[0].every < 5 * DAY
    assert all(flight.start % 3600 == 0 for flight in rota) and sc.check(plan).ok


@pytest.mark.parametrize("seed", range(40))
def test_any_plans_rota_rests_until_a_poi_is_due_and_can_be_flown(tmp_path, seed):
    plan = sc.solve(larger(seed, 12), "greedy").plan
    if plan is None:
        plan = sc.solve(docked(seed, [7200, DAY]), "greedy").plan
    for flight in plan.schedule(rest=True):
        pois = [poi for sortie in plan[flight.tour].sorties for poi in sortie]
        if plan.lateness[pois].any() or (plan[flight.tour].base is None and not flight.duration):
            assert flight.every == plan.waits[pois[0]]
        else:
            assert flight.every == pytest.approx(plan.problem.periods[pois].min())
    until = "2027-03-01T00:30" if plan.problem.periods.max() < 1000 else "2027-03-05"
    sc.io.export(plan, tmp_path / "r.csv", per="flight", start=START, until=until)
    assert_flyable(plan, flights_in(tmp_path / "r.csv"))
    assert sc.check(plan).ok


def test_a_patrol_rests_at_its_first_poi():
    # The middle POI is passed at 10 s and again at 50 s, and must be seen again by 110 s.
    plan = sc.Plan(sc.Problem([0, 100, 300], [500, 60, 500], [10]), [(0, 0, 2)])
    assert plan.schedule(rest=True)[0].every == 100 and sc.check(plan).ok


@pytest.mark.parametrize("seed", range(4))
@pytest.mark.parametrize(
    ("hours", "periods"),
    [
        ("07:00-19:00", [DAY]),
        ("07:00-19:00", [7200, 3 * DAY]),
        ("09:00-10:00", [2.5 * DAY, 7 * DAY]),
        ("22:00-06:00", [5000]),
        ("22:30-01:00", [6 * 3600, DAY]),
        ("00:00-23:59", [2400, 50_000]),
    ],
    ids=str,
)
def test_flights_keep_to_the_hours_and_to_the_periods(tmp_path, seed, hours, periods):
    result = sc.solve(docked(seed, periods, hours=hours))
    plan, (opens, closes) = result.plan, result.problem.hours
    window = (closes - opens) % DAY or DAY
    sc.io.export(plan, tmp_path / "r.csv", per="flight", start="2027-03-01", until="2027-03-17")
    rows, launches = flights_in(tmp_path / "r.csv"), defaultdict(list)
    assert_flyable(plan, rows)
    for row in rows:
        day, since = divmod(row["launch"] - opens, DAY)
        assert day >= 0 and since + row["landing"] - row["launch"] <= window + 1
        for poi in plan[int(row["tour"]) - 1].sorties[int(row["sortie"]) - 1]:
            is_short = plan.problem.periods[poi] < DAY
            launches[poi].append(day * (window if is_short else DAY) + since)
    for poi, period in enumerate(plan.problem.periods):
        allowed = min(period, window) if period < DAY else period // DAY * DAY
        assert np.diff([0, *launches[poi]]).max() <= allowed + 1
    assert 0 < result.lower_bound <= result.cost and sc.check(result).ok
    again = sc.io.read_plan(*sc.io.export(result, tmp_path / "plan.json"))
    assert list(again.plan.schedule()) == list(plan.schedule(rest=True))


def test_shorter_hours_take_more_sensors_and_the_bound_knows():
    problem = docked(3, [DAY]).replace(fleet=[sc.SensorType(3, None, endurance=1500, recharge=900)])
    free, short = sc.solve(problem), sc.solve(problem.replace(hours="08:00-10:00"))
    assert free.cost < short.lower_bound <= short.cost <= short.lower_bound + 1


@pytest.mark.parametrize(
    ("hours", "status", "words"),
    [
        ("07:00-07:10", 1, "The flying hours 07:00-07:10 are too short"),
        ("7am", 2, "not a window such as 07:00-19:00"),
        ("07:00-07:00", 2, "opens and closes at one time"),
        ("07:00-25:00", 2, "from 00:00 to 24:00"),
    ],
)
def test_hours_that_cannot_be_kept_are_explained(cli, hours, status, words):
    outcome = cli("solve", *FEEDER, *QUAD, *SITES, "--period", "1d", "--hours", hours)
    assert outcome.status == status and words in " ".join((outcome.out + outcome.err).split())


def test_a_short_period_that_is_longer_than_the_window_means_once_in_every_window(cli):
    words = "--period", "23h", "--hours", "09:00-10:00", "-o", "p.json"
    out = " ".join(cli("solve", *FEEDER, *QUAD, *SITES, *words).out.split())
    assert "once in each day's window" in out and "24:00:00" in out
    assert {flight.every for flight in sc.io.read_plan("p.json").plan.schedule()} == {DAY}


def test_a_window_of_the_whole_day_is_no_window(cli):
    words = "solve", *FEEDER, *QUAD, "--period", "10min", "--method", "greedy"
    cli(*words, "--on-time", "-o", "free.json")
    cli(*words, "--hours", "00:00-24:00", "-o", "whole.json")
    assert sc.io.read_plan("whole.json").plan == sc.io.read_plan("free.json").plan is not None
    assert docked(0, [600], hours=(0, DAY)).hours is None


@pytest.mark.parametrize("method", ["exact", "greedy"])
@pytest.mark.parametrize("more", [{}, {"repeat": True}, {"base_costs": 3, "base_capacities": 9}])
def test_a_short_period_limits_only_its_own_sorties(method, more):
    # There and back, the POIs take 500 s, 1,000 s and 2,000 s.
    line, drone = sc.Plane([(0, 0), (3000, 0), (6000, 0), (0, 12_000)]), sc.SensorType(12, None)
    sites = {"pois": [1, 2, 3], "bases": [0], "hours": "07:00-19:00"}
    problem = sc.TourProblem(line, [900, 1800, DAY], [drone], **sites, **more)
    result = sc.solve(problem, method)
    assert result.plan.sensors_used == 3 and sc.check(result).ok
    assert sc.solve(problem.replace(periods=[900, 990, DAY]), method).status == "infeasible"


def test_export_fits_a_plan_into_hours_or_says_how_to_plan_for_them(cli):
    cli("solve", *FEEDER, *QUAD, *SITES, "--period", "1d", "-o", "p.json")
    words = "export", "p.json", "-o", "r.csv", "--per", "flight", "--start", "2027-03-01"
    assert cli(*words, "--hours", "08:00-18:00").status == 0
    assert all(8 * 3600 <= row["launch"] % DAY < 18 * 3600 for row in flights_in("r.csv"))
    assert "sweepcov solve p.json --hours 08:00-09:00" in cli(*words, "--hours", "08:00-09:00").err
    assert "all within 08:00-09:00" in cli("solve", "p.json", "--hours", "08:00-09:00").out


def test_the_csv_the_calendars_and_the_workbook_hold_one_rota(cli):
    dates = "--start", "2027-03-01", "--until", "2027-03-04"
    files = "-o", "r.csv", "--per", "flight", "-o", "r.ics", "-o", "r.xlsx"
    assert cli("solve", *FEEDER, *QUAD, *SITES, "--period", "8h", *dates, *files).status == 0
    rows = sorted((row["base_name"], row["launch"]) for row in flights_in("r.csv"))
    assert len(rows) % 9 == 0 and max(launch for _, launch in rows) < 3 * DAY

    events = []
    for file in Path().glob("*.ics"):
        calendar = Calendar.from_ical(file.read_bytes())
        for event in calendar.walk("VEVENT"):
            assert event["location"] == calendar["x-wr-calname"] and event.start.tzinfo is None
            events.append((str(event["location"]), (event.start - START).total_seconds()))
    assert sorted(events) == rows

    headers, *cells = openpyxl.load_workbook("r.xlsx")["Rota"].values
    site, launch = headers.index("Site"), headers.index("Launch")
    assert sorted((row[site], (row[launch] - START).total_seconds()) for row in cells) == rows


@pytest.mark.parametrize(
    ("dates", "words"),
    [
        (["--start", "1 March"], "not a date such as 2027-03-01"),
        (["--start", "2027-03-01", "--until", "2027-03-01"], "not after the start"),
        (["--start", "2027-03-01", "--until", "8000-01-01"], "the limit is 200,000"),
    ],
)
def test_bad_dates_are_named(cli, dates, words):
    outcome = cli(
        "solve", *FEEDER, *QUAD, "--period", "1d", "-o", "r.csv", "--per", "flight", *dates
    )
    assert outcome.status == 2 and words in outcome.err
