"""The relaxation that proofs at an altitude rest on: no mission is quicker, and some match it."""

import numpy as np
import pytest
from maps import degrees, drawn
from option_pairs import ridge

import sweepcov as sc
from sweepcov.flying import flown_waits, flying_of, missions_of, relaxed_for_flight
from sweepcov.io import read_network, read_pois
from sweepcov.model.base import moved


def ragged(rng, start, size):
    """With steps of any scale, and from nearly straight to turning back on itself."""
    steps = rng.choice([3, 12, 60, 300]) * rng.uniform(0.1, 1, (size, 1))
    angles = np.cumsum(rng.normal(0, rng.choice([0.02, 0.3, 2]), size))
    moves = steps * np.column_stack([np.cos(angles), np.sin(angles)])
    return np.cumsum(np.vstack([start, moves]), axis=0).tolist()


def some_problem(rng, kind, fleet):
    trunk = ragged(rng, (0, 0), 30)
    lines = drawn(trunk, ragged(rng, trunk[12], 12))
    length = np.hypot(*np.diff(trunk, axis=0).T).sum() / rng.integers(3, 25)
    dwell = rng.choice([0, 3])
    if kind == "path":
        return read_pois(drawn(trunk), every=length, period=1e6, dwell=dwell).to_problem(fleet)
    if kind == "plane":  # Some places coincide.
        points = np.array(degrees(trunk))[rng.integers(30, size=10)]
        bases = [0, 1] if rng.random() < 0.5 else None
        space = sc.Plane(points, degrees=True)
        return sc.TourProblem(space, 1e6, fleet, dwells=rng.choice([0, 3], 10), bases=bases)
    options = {"every": length, "dwell": dwell}
    if "spans" in kind:
        options = {"cover_lines": True, "span_length": length}
    travel = "straight" if "straight" in kind else "network"
    return read_network(lines, period=1e6, travel=travel, **options).to_problem(fleet)


def some_plan(rng, problem):
    cuts = np.unique(rng.integers(1, max(len(problem), 2), 3).clip(max=len(problem) - 1))
    if isinstance(problem, sc.Problem):
        parts = np.split(np.arange(len(problem)), cuts)
        return sc.Plan(problem, [(0, part[0], part[-1]) for part in parts if len(part)])
    order = rng.permutation(len(problem)) if rng.random() < 0.3 else np.arange(len(problem))
    sorties = [part.tolist() for part in np.split(order, cuts) if len(part)]
    if not problem._travel().based[0]:
        return sc.TourPlan(problem, [(0, 1, None, [each]) for each in sorties])
    sites = problem._sites.places
    return sc.TourPlan(problem, [(0, 1, rng.choice(sites), [each]) for each in sorties])


@pytest.mark.parametrize("kind", ["path", "plane", "network", "spans", "straight spans"])
def test_no_mission_is_quicker_than_the_relaxation_says(kind, tmp_path):
    terrain = ridge(tmp_path / "ridge.tif", 100)
    for seed in range(20):
        rng = np.random.default_rng(seed)
        speed = rng.choice([2, 12, 25])
        endurance = None if kind == "path" else rng.choice([None, 1e6])
        line_speed = speed * rng.choice([0.5, 1]) if "spans" in kind else None
        sensor = sc.SensorType(speed, None, endurance=endurance, line_speed=line_speed)
        problem = some_problem(rng, kind, [sensor])
        options = {"thinning": rng.choice([0, 5, 40]), "acceleration": rng.choice([0.5, 2.5, 9])}
        flying = flying_of(
            {"altitude": 30, "terrain": terrain if seed % 3 == 0 else None} | options
        )
        plan = some_plan(rng, problem)
        missions = missions_of(plan.schedule(), flying)
        least = moved(plan, relaxed_for_flight(problem, flying)).schedule()
        times = np.array([mission.planned_part for mission in missions])
        # A sensor that stays at one place has no lap to fly, but the model counts its dwells.
        moves = np.array([not mission.is_parked for mission in missions])
        assert (least.durations <= times + 1e-3)[moves].all(), seed
        if kind == "path":
            assert (least.waits <= flown_waits(plan, missions) + 1e-3).all(), seed


def test_it_is_reached_where_flight_is_straight_from_stop_to_stop():
    space = sc.Plane(degrees([(0, 0), (900, 0), (900, 700)]), degrees=True)
    drone = sc.SensorType(12, None, endurance=2000)
    problem = sc.TourProblem(space, 300, [drone], pois=[1, 2], bases=[0], dwells=10)
    found = sc.shortest_period(problem.replace(fleet=[sc.SensorType(12, 1)]), altitude=60)
    # Taking off and landing, the three legs, two dwells and three stops.
    by_hand = 93.2 + (900 + 700 + np.hypot(900, 700)) / 12 + 20 + 3 * 7.7
    assert found.lower_bound == pytest.approx(by_hand, abs=0.02) == found.period
