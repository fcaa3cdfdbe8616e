"""Each remedy that a message gives is followed, and must then give a plan."""

import re
from dataclasses import replace

import pytest
from maps import drawn
from option_pairs import case

import sweepcov as sc
from sweepcov.io import parse_quantity, read_pois

TOGETHER = [(), ("altitude",), ("hours",), ("terrain", "hours"), ("altitude", "lines")]
together = pytest.mark.parametrize("options", TOGETHER, ids=str)


def with_sensor(problem, **changes):
    return problem.replace(fleet=[replace(problem.fleet[0], **changes)])


def unsolvable(problem, settings):
    result = sc.solve(problem, **settings)
    assert result.plan is None
    return result.message


def drawn_case(options, folder):
    problem, settings = case(options, 1, folder)
    if problem.hours is not None:
        problem = problem.replace(hours="07:00-19:00")
    return problem.replace(periods=1500), settings | {"time_limit": 30}


def seconds_in(text):
    return sum(parse_quantity(part, "time") for part in re.findall(r"\d+ \w+", text))


@together
def test_a_longer_endurance(options, tmp_path):
    problem, settings = drawn_case(options, tmp_path)
    problem = problem.replace(bases=problem.bases[:1])
    message = unsolvable(with_sensor(problem, endurance=280), settings)
    endurance = seconds_in(re.search("an endurance of (.*) would", message)[1])
    assert sc.solve(with_sensor(problem, endurance=endurance), **settings).plan is not None
    assert sc.solve(with_sensor(problem, endurance=0.97 * endurance), **settings).plan is None

    skipping = settings | {"skip_unreachable": True}
    assert "skip_unreachable" in message
    assert sc.solve(with_sensor(problem, endurance=280), **skipping).plan is not None


@together
def test_more_sensors(options, tmp_path):
    problem, settings = drawn_case(options, tmp_path)
    problem = with_sensor(problem, count=1, recharge=6000)
    more = int(re.search(r"(\d+) more sensor", unsolvable(problem, settings))[1])
    assert sc.solve(with_sensor(problem, count=1 + more), **settings).plan is not None


@together
def test_more_room(options, tmp_path):
    problem, settings = drawn_case(options, tmp_path)
    problem = with_sensor(problem, recharge=6000).replace(base_capacities=1)
    room = dict.fromkeys(["West", "Fork", "East"], 1)
    wanted = re.findall(r"(\d+) at (\w+), which holds 1", unsolvable(problem, settings))
    room |= {site: int(sensors) for sensors, site in wanted}
    assert sc.solve(problem.replace(base_capacities=[*room.values()]), **settings).plan is not None


@pytest.mark.parametrize("options", [("hours",), ("terrain", "hours")], ids=str)
def test_longer_hours(options, tmp_path):
    problem, settings = drawn_case(options, tmp_path)
    problem = with_sensor(problem, endurance=3000).replace(bases=problem.bases[:1])
    message = unsolvable(problem.replace(hours=(0, 200)), settings)
    window = seconds_in(re.search(r"too short: .* takes ([^.]*)\.", message)[1])
    assert sc.solve(problem.replace(hours=(0, window)), **settings).plan is not None


def test_more_sensors_on_a_path_at_an_altitude():
    pois = read_pois(drawn([(0, 0), (3000, 400), (6000, 0)]), every=150, period=200, dwell=4)
    problem = pois.to_problem([sc.SensorType(12, 2)], penalty=sc.OnTime())
    more = int(re.search(r"(\d+) more sensor", unsolvable(problem, {"altitude": 60}))[1])
    assert sc.solve(with_sensor(problem, count=2 + more), altitude=60).plan is not None
