"""What is said to be proved holds for the user's own problem, whatever the options."""

import math
import re
from dataclasses import replace

import numpy as np
import pytest
from conftest import ROOT
from flown import flown
from maps import drawn, located

import sweepcov as sc
from sweepcov.io import export, read_network
from sweepcov.tours.solver import TourRun

CLAIMS, EXAMPLES = ROOT / "tests/data/claims", ROOT / "examples"
FEEDER = [EXAMPLES / "feeder.geojson", "--every", "2km"]
DRONE = ["--sensor", "12m/s,endurance=35min,recharge=30min,reserve=20%"]
STRAIGHT = ["--travel", "straight", "--on-time"]
OVER_THE_RIDGE = {"altitude": 60, "terrain": CLAIMS / "ridge.tif"}


def straight(pois, sites, sensor, **options):
    found = read_network(CLAIMS / pois, bases=CLAIMS / sites, travel="straight", **options)
    return found.to_problem([sensor], penalty=sc.OnTime())


def ridge(period, endurance):
    sensor = sc.SensorType(12, None, endurance=endurance, recharge=600, reserve=0.2)
    return straight("ridge_pois.csv", "ridge_sites.csv", sensor, period=period, dwell=20)


def grid(period):
    return straight("grid.csv", "dock.csv", sc.SensorType(12, None, endurance=1800), period=period)


def words_of(outcome):
    return " ".join((outcome.err + outcome.out).split())


def test_size_counts_sensors_and_not_the_price_of_sites():
    # One sensor does from the dear site in the middle; from the free one it takes three.
    line = sc.Network([(0, 1, 5000), (1, 2, 100)])
    sites = {"pois": [1, 2], "bases": [0, 1], "base_costs": [0, 9000], "penalty": sc.OnTime()}
    sizing = sc.size_fleet(sc.TourProblem(line, 400, [sc.SensorType(10, None, 100)], **sites))
    assert (sizing.fewest_on_time, sizing.proved) == (1, True)


def test_the_price_of_sites_does_not_let_the_tolerance_hide_a_sensor():
    line, sensor = sc.Network([(0, 1, 500), (1, 2, 500)]), sc.SensorType(10, None)
    problem = sc.TourProblem(line, 100, [sensor], bases=[1], base_costs=1e6, penalty=sc.OnTime())
    wasteful = sc.TourPlan(problem, [(0, 3, 1, [[0, 1, 2]])])
    run = TourRun(problem, "exact", 0, 1, 1e-4, None, None)
    run.advance([wasteful], {"true": 1e6 + 2})
    assert run.status == "feasible" and sc.solve(problem).cost == 1e6 + 2


@pytest.mark.parametrize(("period", "endurance", "sensors"), [(1320, 3000, 1), (1200, 900, 2)])
def test_the_climb_from_one_site_is_not_charged_to_another(period, endurance, sensors):
    result = sc.solve(ridge(period, endurance), **OVER_THE_RIDGE)
    assert result.lower_bound <= result.cost == sensors and "East" in result.summary()


def test_a_plan_that_only_just_fits_as_flown_is_found(tmp_path):
    result = sc.solve(grid(199), altitude=60)
    assert (result.status, result.cost) == ("optimal", 1)
    assert 195 < flown(export(result, tmp_path / "m.plan")[0]).seconds < 199


def test_the_shortest_period_is_its_own_missions_time_and_its_bound_is_under_that(tmp_path):
    problem = grid(1).replace(fleet=[sc.SensorType(12, 1, endurance=1800)])
    found = sc.shortest_period(problem, altitude=60)
    seconds = flown(export(found.plan, tmp_path / "m.plan")[0]).seconds
    assert found.period == pytest.approx(seconds, abs=0.1) and not found.proved
    assert 0.8 * seconds < found.lower_bound < seconds


def test_a_line_that_thinning_shortens_is_not_said_to_be_out_of_reach(tmp_path):
    # It zigzags for 5 km within a corridor of 4 m, which is flown as a straight 3 km.
    zigzag = [(3 * step, 4 * (step % 2)) for step in range(1001)]
    pois = located(("dock", 0, 0), ("end", 3000, 0))
    found = read_network(pois, route=drawn(zigzag), base="dock", period="1d")
    result = sc.solve(found.to_problem([sc.SensorType(12, None, endurance=700)]), altitude=60)
    assert result.cost == 1 and flown(export(result, tmp_path / "m.plan")[0]).seconds < 700


def test_your_own_larger_overhead_comes_on_top_of_what_corners_lose():
    problem = grid(3600)
    slow = problem.replace(fleet=[replace(problem.fleet[0], overhead=300)])
    usual, own = (sc.solve(each, altitude=60).plan.sortie_times.sum() for each in (problem, slow))
    assert own - usual == pytest.approx(300 - 93.2 - 7.7, abs=3)


def test_a_plan_files_altitude_holds_when_it_is_solved_again(cli, tmp_path):
    words = "--dwell", "20s", "--period", "1d", "--method", "greedy"
    cli("solve", *FEEDER, *DRONE, *words, "--altitude", "90m", "-o", "first.json")
    (tmp_path / "fleet.csv").write_text("count,speed (m/s),endurance (min),recharge\n9,10,20,1h")
    for more, usable in (([], 1680), (["--fleet", "fleet.csv"], 1200)):
        assert cli("solve", "first.json", *more, *words[4:], "-o", "again.json").status == 0
        result = sc.io.read_plan("again.json")
        times = [flown(file).seconds for file in export(result, tmp_path / "m.plan")[:-1]]
        assert times == pytest.approx(result.plan.sortie_times, abs=0.1) and max(times) < usable
        assert result.problem.survey.allowances.altitude == 90


def test_a_lower_altitude_does_not_keep_the_allowances_of_a_higher():
    high = sc.solve(grid(3600), altitude=300)
    again, fresh = (sc.solve(each, altitude=30).plan for each in (high.problem, grid(3600)))
    assert again.sortie_times == pytest.approx(fresh.sortie_times)


def test_a_problem_that_was_planned_over_terrain_asks_for_it_again():
    planned = sc.solve(ridge(3600, 3000), **OVER_THE_RIDGE).problem
    with pytest.raises(sc.InputError, match=r'terrain of "ridge.tif": give that file again'):
        sc.solve(planned)


def test_skipping_leaves_out_only_what_no_site_can_serve_as_flown():
    problem = ridge(7200, 900)
    assert len(sc.solve(problem, skip_unreachable=True, **OVER_THE_RIDGE).plan.waits) == 3
    west = problem.replace(bases=problem.bases[:1])
    # Between the times that the nearest POI and the farthest take from there.
    tight = west.replace(fleet=[replace(west.fleet[0], endurance=1460)])
    result = sc.solve(tight, skip_unreachable=True, **OVER_THE_RIDGE)
    assert result.plan is not None and 0 < len(result.problem.survey.unreached) < 3


def test_mixed_periods_get_a_plan_within_hours_or_the_poi_that_rules_one_out(cli):
    words = *STRAIGHT, "--bases", CLAIMS / "two_periods_site.csv", "--hours", "07:00-19:00"
    words += "--sensor", "12m/s,endurance=35min,recharge=30min"
    assert cli("solve", CLAIMS / "two_periods.csv", *words).out.startswith("5 sensors")
    said = words_of(cli("solve", CLAIMS / "too_far.csv", *words))
    assert "No plan exists" in said and "a sortie to Crossing (row 2) takes 16 min 40 s" in said
    assert cli("solve", CLAIMS / "too_far.csv", *words, "--skip-unreachable").status == 0


def test_hours_that_make_a_plan_dear_or_impossible_are_named_as_the_cause():
    # Round the clock, a robot passes all the POIs in one long sortie. Each hour is too short.
    angles = np.linspace(0, 2 * np.pi, 8, endpoint=False)
    ring = sc.Plane(1000 * np.column_stack([np.cos(angles), np.sin(angles)]))
    robot = sc.SensorType(1.4, None, endurance=4 * 3600, recharge=7200)
    problem = sc.TourProblem(ring, 3600, [robot], bases=[0], hours="20:00-06:00")
    dear = sc.solve(problem, time_limit=5)
    free = sc.solve(problem.replace(hours=None)).plan.sensors_used
    assert f"without them, {free} sensors would do" in dear.message and dear.cost > free
    assert "no sortie may outlast its POIs' period" in dear.message
    short = sc.solve(problem.replace(fleet=[replace(robot, count=free)]), time_limit=5)
    assert short.plan is None and "20:00-06:00 are the cause" in short.message


@pytest.mark.parametrize("command", ["solve", "size", "compare"])
def test_every_command_says_what_its_proof_is_about(cli, command):
    words = CLAIMS / "long_line.geojson", "--cover-lines", "--period", "1d", "--on-time", *DRONE
    said = words_of(cli(command, *words, "--span-length", "2km"))
    assert "one visit a lap; --repeat" in said
    assert re.search(r"spans of up to [\d.]+ km; --span-length", said)


def test_a_proof_over_every_schedule_has_no_such_caveat():
    assert "one visit a lap" in sc.solve(grid(3600)).summary()
    assert "one visit a lap" not in sc.solve(grid(3600).replace(repeat=True)).summary()


@pytest.mark.parametrize("name", ["Village", "Heliport"])
def test_a_choice_of_zones_leaves_out_those_of_other_shapes(name):
    zones = {"avoid": EXAMPLES / "zones.geojson", "avoid_where": {"name": name}}
    found = read_network(FEEDER[0], every="5km", period="1d", travel="straight", **zones)
    assert len(found.survey.zones) == 1


@pytest.mark.parametrize(
    ("words", "named"),
    [
        (["size", "--shortest-period", "--hours", "07:00-19:00"], ["--shortest-period", "--hours"]),
        (["score", "--patrols", "p.csv", "--hours", "07:00-19:00"], ["score and --hours"]),
        (["solve", "--method", "ga", "--hours", "07:00-19:00"], ["--method ga", "--hours"]),
    ],
)
def test_options_that_do_not_go_together_are_both_named(cli, words, named):
    status, _, err = cli(words[0], *FEEDER, "--sensor", "2x12m/s", "--period", "1d", *words[1:])
    assert status == 2 and all(each in err.splitlines()[-1] for each in named)


def test_solve_many_and_compare_take_the_options_of_solve():
    problem, options = ridge(1200, 900), {"skip_unreachable": True, **OVER_THE_RIDGE}
    [many] = sc.solve_many([problem], rng=[0], **options)
    [entry] = sc.compare(problem, ["exact"], **options)
    assert many.plan == entry.result.plan == sc.solve(problem, **options).plan is not None


@pytest.mark.parametrize("options", [{}, {"altitude": 60}])
@pytest.mark.parametrize("changes", [{"hours": "07:00-19:00"}, {"repeat": True}, {}])
def test_the_callback_sees_the_first_plan_and_can_stop_there(changes, options):
    found = read_network(FEEDER[0], every="500m", period="30min", dwell=20)
    drone = sc.SensorType(12, None, endurance=2100, recharge=1800)
    problem, seen = found.to_problem([drone], penalty=sc.OnTime()).replace(**changes), []

    def stop_at_a_plan(result):
        seen.append(result)
        if result.plan is not None:
            raise StopIteration

    # With no limit, only the callback can end this.
    settings = {"time_limit": None, "use_all_time": True, "callback": stop_at_a_plan}
    result = sc.solve(problem, **settings, **options)
    assert result.stop_reason == "callback" and result.plan is seen[-1].plan
    assert [each.cost < math.inf for each in seen].count(True) == 1 and sc.check(result).ok
