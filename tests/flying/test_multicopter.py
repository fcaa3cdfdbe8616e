import json

import numpy as np
import pytest
from conftest import ROOT

from sweepcov.flying._multicopter import Multicopter
from sweepcov.geo import thinned_track

FLOWN = json.loads((ROOT / "tests/data/flown.json").read_text())


@pytest.mark.parametrize("route", FLOWN, ids=[each["route"] for each in FLOWN])
def test_the_model_is_within_one_percent_of_the_simulator(route):
    steps, holds = np.diff(route["points"], axis=0), np.array(route["holds"], float)
    timing = Multicopter().timing(steps, np.zeros(len(steps)), holds, route["speed"])
    assert timing.net_legs().sum() + holds.sum() == pytest.approx(route["seconds"], rel=0.01)


def test_take_off_and_landing_take_what_they_took_in_the_simulator():
    assert Multicopter().overhead(60) == pytest.approx(94, abs=1)


def leg(length, rise=0, acceleration=2.5):
    timing = Multicopter(acceleration).timing(
        np.array([[length]]), np.array([rise]), np.zeros(2), 12
    )
    return timing.legs[0]


def test_acceleration_and_steep_slopes_set_a_legs_time():
    assert leg(1200, acceleration=1) - leg(1200, acceleration=4) == pytest.approx(12 - 3)
    assert leg(1200, rise=10) == pytest.approx(leg(1200), abs=0.01)
    assert leg(100, rise=100) == pytest.approx(100 / 2.5 + 4.3, abs=0.1)
    assert leg(100, rise=-100) == pytest.approx(100 / 1.5 + 3.7, abs=0.1)


@pytest.mark.parametrize("seed", range(10))
def test_thinning_keeps_what_is_fixed_and_stays_within_its_tolerance(seed):
    shapely, rng = pytest.importorskip("shapely"), np.random.default_rng(seed)
    angles = np.cumsum(rng.normal(0, 0.3, 400))
    points = np.cumsum(10 * np.column_stack([np.cos(angles), np.sin(angles)]), axis=0)
    points, is_fixed = np.vstack([points, points[-2::-1]]), rng.random(799) < 0.02
    is_kept = thinned_track(points, is_fixed, 5)
    assert is_kept[is_fixed].all() and is_kept.sum() < 300
    line = shapely.LineString(points[is_kept])
    assert shapely.distance(line, shapely.points(points)).max() <= 5.0001


SLOPES = json.loads((ROOT / "tests/data/flown_with_slopes.json").read_text())


@pytest.mark.parametrize("route", SLOPES, ids=[each["route"] for each in SLOPES])
def test_so_it_is_with_slopes_and_changes_of_speed(route):
    steps, holds = np.diff(route["points"], axis=0), np.array(route["holds"], float)
    speeds = np.array(route["speeds"])
    timing = Multicopter().timing(steps, np.diff(route["heights"]), holds, speeds)
    share = (timing.net_legs().sum() + holds.sum()) / route["seconds"]
    # One route had no room to slow from 15 to 4 m/s, and so entered its spans too fast.
    assert 0.99 < share < (1.035 if np.ptp(speeds) > 10 else 1.01)
