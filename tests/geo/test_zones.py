"""Distances round zones, against Shapely and a search over every leg."""

import math
import pickle

import numpy as np
import pytest
import shapely
import tour_oracle
from tour_problems import DRONE, zones_among

import sweepcov as sc
from sweepcov._lib.clock import Clock
from sweepcov.replay._distances import distances

WALL = [(4, -3), (6, -3), (6, 9), (4, 9)]


def crowded(seed):
    rng = np.random.default_rng(seed)
    points = rng.integers(0, 25, (14, 2)) * 20
    return sc.Plane(points, avoid=zones_among(points, rng, 1 + seed % 6))


def all_pairs(size):
    return np.arange(size).repeat(size), np.tile(np.arange(size), size)


@pytest.mark.parametrize("seed", range(60))
def test_every_distance_is_the_shortest_way_round(seed):
    plane = crowded(seed)
    expected, (ones, others) = np.ravel(tour_oracle.distances(plane)), all_pairs(len(plane))
    apart = (plane.points[ones] != plane.points[others]).any(axis=1)
    assert plane._metric.distances(ones, others)[apart] == pytest.approx(expected[apart])
    assert distances(plane, ones, others)[apart] == pytest.approx(expected[apart])


@pytest.mark.parametrize("seed", range(12))
def test_neighbours_are_the_nearest_by_the_way_round(seed):
    plane = crowded(seed)
    places, metric = np.arange(len(plane)), plane._metric
    table = metric.distances(*all_pairs(len(plane))).reshape(len(plane), -1)
    near = metric.nearest(places, 3, Clock(math.inf))
    found = np.where(near < 0, np.inf, np.take_along_axis(table, near, 1))
    assert found == pytest.approx(np.sort(table)[:, 1:4])
    assert metric.closest(places[:4], places)[1] == pytest.approx(table[:4].min(axis=0))
    assert sorted(metric.balls(places)(0, 300)[0]) == np.flatnonzero(table[0] <= 300).tolist()
    parts = metric.parts(places)
    assert ((parts[:, None] == parts) == (table < np.inf)).all()


@pytest.mark.parametrize("corner", [(8, 50), (179.99, -20), (-60, 89)])
def test_on_the_earth_the_way_is_as_on_a_flat_map(corner):
    def placed(points):
        north = corner[1] + np.array(points)[:, 1] / 1e4
        east = corner[0] + np.array(points)[:, 0] / 1e4 / np.cos(np.radians(corner[1]))
        return np.column_stack([(east + 180) % 360 - 180, north])

    plane = sc.Plane(placed([(0, 0), (10, 0)]), degrees=True, avoid=[placed(WALL)])
    result = sc.solve(sc.TourProblem(plane, 1e4, [DRONE]))
    assert result.plan.lengths[0] == pytest.approx(24 * 11.13, rel=0.01) and sc.check(result).ok


def test_a_zone_may_be_given_in_any_usual_form():
    polygon = shapely.Polygon(WALL)
    forms = [WALL], [WALL[::-1]], [[*WALL, WALL[0]]], [[WALL]], np.array([WALL]), [polygon], polygon
    for zones in (*forms, [shapely.MultiPolygon([polygon])]):
        plane = pickle.loads(pickle.dumps(sc.Plane([(0, 0), (10, 0)], avoid=zones)))
        assert sc.solve(sc.TourProblem(plane, 99, [1])).plan.lengths.tolist() == [24]
    assert sc.Plane([(0, 0)], avoid=[]).avoid is None


@pytest.mark.parametrize(
    ("zones", "words"),
    [
        ([WALL, [(0, 0), (2, 2), (2, 0), (0, 2)]], r"avoid\[1\] crosses itself"),
        ([[(0, 0), (1, 1), (2, 2), (2, 0), (1, 1), (0, 2)]], "crosses itself"),
        ([[WALL, [(5, 0), (8, 0), (8, 1)]]], "crosses itself"),
        ([[(0, 0), (1, 1), (2, 2)]], "has no area"),
        ([[(0, 0), (1, math.nan), (2, 0)]], "must be finite"),
        (WALL, "must be a list of corners"),
        ([[]], "must be a list of corners"),
        ("zones.geojson", "must be a list of zones"),
        ([WALL] * 2001, "2,001 zones; the limit is 2,000"),
        ([np.zeros((10**6, 2))], "the limit is 20,000"),
    ],
)
def test_a_bad_zone_gets_a_clear_message(zones, words):
    with pytest.raises(sc.InputError, match=words):
        sc.Plane([(0, 0)], avoid=zones)


def test_what_a_zone_holds_or_cuts_off_is_named():
    frame = [[(20, 0), (30, 0), (30, 10), (20, 10)], [(22, 2), (28, 2), (28, 8), (22, 8)]]
    plane = sc.Plane([(0, 0), (5, 0), (25, 5), (4, 0)], avoid=[WALL, frame])
    problem = sc.TourProblem(plane, 99, [DRONE], names=["yard", "pump", "isle", "gate"])
    result = sc.solve(problem)
    assert result.status == "infeasible" and "zones that hold 1 POI: pump" in result.message
    with pytest.raises(sc.InputError, match="POI 1 is in a zone"):
        sc.TourPlan(problem, [(0, 1, None, [[poi]]) for poi in range(4)])
    assert sc.solve(problem, skip_unreachable=True).cost == 2
    docked = problem.replace(
        pois=[0, 2, 3],
        names=["yard", "isle", "gate"],
        periods=99,
        bases=[0],
        weights=1,
        dwells=0,
        delays=0,
    )
    assert "no way from any base to 1 POI: isle" in sc.solve(docked).message
