"""Repeated visits: the plans, and the bounds that must hold over every schedule."""

import io
import math
import pickle
from functools import cache
from itertools import islice, product

import numpy as np
import pytest
import tour_oracle
from hypothesis import given, settings
from problems import sweep
from tour_problems import feeder, larger, tour_problems

import sweepcov as sc
from sweepcov._lib.clock import Clock
from sweepcov.io.plan_file import plan_json
from sweepcov.tours.solver import _tuning
from sweepcov.tours.solver._data import ProblemData
from sweepcov.tours.solver._neighbourhood import Neighbourhood
from sweepcov.tours.solver.bounds import Goal, _choice
from sweepcov.tours.solver.repeats._chains import Chains
from sweepcov.tours.solver.repeats._kernels import Fitter, Forest

DOCKED = sc.SensorType(10, None, endurance=1500, recharge=1800)


@pytest.fixture(autouse=True)
def little_work(monkeypatch):
    monkeypatch.setattr(_tuning, "MOST_WORK", 3e7)
    monkeypatch.setattr(_tuning, "ROUND_LIMITS", (3e6, 1.5e7))


def star(periods, **rest):
    """A visit to any point and back to the hub takes 1."""
    spokes = sc.Network([(0, point + 1, 0.5) for point in range(len(periods))])
    rest = {"pois": range(1, len(periods) + 1), "bases": [0], "penalty": sc.OnTime()} | rest
    return sc.TourProblem(spokes, periods, [sc.SensorType(1, None)], repeat=True, **rest)


def urgent(size, seed, periods=(7200, 86_400), odds=(0.05, 0.95), **rest):
    due = np.random.default_rng(seed).choice(periods, size, p=odds)
    rest = {"dwells": 20, "penalty": sc.OnTime(), "fleet": [DOCKED], "repeat": True} | rest
    tree = feeder(size, seed)
    edges = np.column_stack([tree.ends, np.full(len(tree.ends), 300)])
    return sc.TourProblem(sc.Network(edges), due, **rest)


def waits_by_hand(problem, flights):
    """From three cycles of the flights, written out."""
    times = [[] for _ in range(len(problem))]
    for flight in flights:
        cycle = max(other.every for other in flights if other.tour == flight.tour)
        for turn in range(round(cycle / flight.every)):
            for poi, arrival in zip(flight.pois, flight.arrivals, strict=True):
                time = (flight.start + turn * flight.every + arrival) % cycle
                times[poi] += [time, time + cycle, time + 2 * cycle]
    return np.array([np.diff(sorted(own)).max() for own in times])


def flying_hours(plan):
    return sum(flight.duration / flight.every for flight in plan.schedule(rest=True))


def raw_bounds(problem, cost, sensors, steps=40):
    data, clock = ProblemData(problem), Clock(math.inf)
    yield _choice.quick_bound(data, clock)
    for ascent in _choice.ascents(data, Goal(1.05 * cost, sensors), clock).values():
        yield from (_choice.rounded_up(data, bound) for bound in islice(ascent, steps))


@pytest.mark.parametrize("bases", [[0], None])
@pytest.mark.parametrize(
    "periods",
    [(2, 4, 4), (2, 4, 8, 8), (3, 3, 6, 6), (4, 4, 6, 6, 6), (3, 4, 5, 8), (2, *[32] * 16)],
    ids=str,
)
def test_one_sensor_keeps_a_star_that_it_just_can(periods, bases):
    problem = star(periods, bases=bases)
    result = sc.solve(problem)
    assert (result.status, result.cost) == ("optimal", 1) and sc.check(result).ok
    assert (waits_by_hand(problem, result.plan.schedule()) <= np.add(periods, 1e-9)).all()
    assert sc.solve(problem.replace(repeat=False)).cost > 1


def test_a_plan_of_ones_own_has_its_slots():
    problem = star((2, 4, 8, 8))
    plan = sc.TourPlan(problem, [(0, 1, 0, [[0], [1], [2], [3]])], slots=[[[0], [1, 2, 1, 3]]])
    assert [(each.pois, each.start, each.every) for each in plan.schedule()] == [
        ((0,), 0, 2),
        ((1,), 1, 4),
        ((2,), 3, 8),
        ((3,), 7, 8),
    ]
    assert plan.waits.tolist() == [2, 4, 8, 8] and plan.lap_times.tolist() == [2]
    written_out = sc.TourPlan(problem, [(0, 1, 0, [[poi] for poi in (0, 1, 0, 2, 0, 1, 0, 3)])])
    assert written_out[0].sorties == plan[0].sorties
    assert written_out.waits.tolist() == [2, 4, 8, 8] and sc.check(written_out).ok


def test_each_interval_divides_the_longest():
    sorties = [(0, 1, 0, [[poi] for poi in range(5)])]
    plan = sc.TourPlan(star((4, 4, 6, 6, 6)), sorties, slots=[[[0, 1], [2, 3, 4]]])
    assert {flight.every for flight in plan.schedule()} == {4, 12} and sc.check(plan).ok


@pytest.mark.parametrize(
    ("tours", "slots", "message"),
    [
        ([(0, 1, 0, [[0, 1]]), (0, 1, 0, [[1, 2]])], None, "POI 1 is in more than one tour"),
        ([(0, 9, 0, [[0], [1], [2]])], [[[0], [1]]], "must fly each of its sorties"),
        ([(0, 9, 0, [[0], [1], [2]])], [[[0] * 13, [1, 2] * 7]], "182 turns; the limit is 168"),
        ([(0, 9, 0, [[0], [1], [2]])], [[0, 1, 2]], "must each be a list"),
        ([(0, 1, 0, [[0], [1], [2]])], [[[0, None], [1, 2]]], "leaves a POI late"),
    ],
)
def test_slots_that_do_not_hold_are_refused(tours, slots, message):
    with pytest.raises(sc.InputError, match=message):
        sc.TourPlan(star((2, 4, 4)), tours, slots=slots)


def test_slots_need_repeat():
    with pytest.raises(sc.InputError, match="repeat=True"):
        sc.TourPlan(star((9, 9)).replace(repeat=False), [(0, 1, 0, [[0, 1]])], slots=[[[0]]])


def assert_sound(result):
    """It replays, it survives a file and a pickle, and a person could load its missions."""
    plan = result.plan
    assert sc.check(result).faults == ()
    opened = sc.io.read_plan(io.StringIO(plan_json(result))).plan
    for copy in (opened, pickle.loads(pickle.dumps(plan))):
        assert copy == plan and list(copy.schedule(rest=True)) == list(plan.schedule(rest=True))
    for tour, slots in zip(plan, plan.slots, strict=True):
        assert len(set(tour.sorties)) == len(tour.sorties)
        assert max(map(len, slots)) == 1 or len(tour.sorties) <= 60


@settings(max_examples=60)
@given(tour_problems())
def test_it_is_never_dearer_than_one_visit_a_lap(problem):
    result, optimum = sc.solve(problem.replace(repeat=True)), sc.solve(problem).cost
    assert result.cost <= optimum * (1 + 1e-9) and result.lower_bound <= optimum * (1 + 1e-9)
    if result.plan is not None:
        assert_sound(result)


@pytest.mark.parametrize("seed", sweep(range(30)))
def test_with_every_option_no_bound_passes_a_schedule_that_is_just_kept(seed):
    problem = larger(seed, 24)
    due = np.random.default_rng(seed).choice([150, 600, 2400], len(problem), p=[0.15, 0.3, 0.55])
    fleet = [sc.SensorType(16, None, 9, endurance=900, recharge=40), *problem.fleet]
    result = sc.solve(problem.replace(periods=due, fleet=fleet, repeat=True), skip_unreachable=True)
    if (plan := result.plan) is None:
        assert result.status == "infeasible"
        return
    assert_sound(result)
    tight = result.problem.replace(periods=plan.waits.clip(1e-3), penalty=sc.OnTime())
    cost = sc.TourPlan(tight, plan).cost
    assert max(raw_bounds(tight, cost, plan.sensors_used)) <= cost * (1 + 1e-9)


def loitering(seed):
    """At each of many docks a sortie flies out, and goes to and fro there for as long as it can."""
    rng = np.random.default_rng(seed)
    docks, rounds, recharge = (
        int(rng.integers(15, 50)),
        int(rng.integers(2, 9)),
        rng.choice([0, 50, 400]),
    )
    far, near = rng.uniform(20, 200), rng.uniform(1, 30)
    edges, tours = [], []
    for dock in range(0, 4 * docks, 4):
        edges += [(dock, dock + 1, far), (dock + 1, dock + 2, near), (dock, dock + 3, far / 2)]
        edges += [(dock + 3, dock + 4, rng.choice([0, far, 50 * far]))] * (dock < 4 * docks - 4)
        first = 3 * dock // 4
        tours.append((0, int(rng.integers(1, 4)), dock, [[first, first + 1] * rounds, [first + 2]]))
    sensor = sc.SensorType(1, None, endurance=2 * far + 2 * rounds * near, recharge=recharge)
    places = np.arange(4 * docks).reshape(-1, 4)
    rest = {"pois": places[:, 1:].ravel(), "bases": places[:, 0], "repeat": True}
    problem = sc.TourProblem(sc.Network(edges), 1e9, [sensor], penalty=sc.OnTime(), **rest)
    slots = [[[0] * int(rng.integers(1, 9)) + [1]] for _ in tours]
    waits = waits_by_hand(problem, sc.TourPlan(problem, tours, slots=slots).schedule())
    return sc.TourPlan(problem.replace(periods=waits * (1 + 1e-12)), tours, slots=slots)


@pytest.mark.parametrize("seed", sweep(range(25)))
def test_no_bound_passes_a_planted_schedule(seed):
    plan = loitering(seed)
    assert max(raw_bounds(plan.problem, plan.cost, plan.sensors_used)) <= plan.cost


@pytest.mark.parametrize("name", ["bases", "subtrees"])
def test_the_bounds_for_one_visit_a_lap_would_pass_a_planted_schedule(name):
    hubs = np.arange(0, 100, 5)
    spokes = sc.Network([(hub, hub + point, 0.5) for hub in hubs for point in range(1, 5)])
    rest = {"pois": np.setdiff1d(range(100), hubs), "bases": hubs, "penalty": sc.OnTime()}
    problem = sc.TourProblem(
        spokes, [2, 4, 8, 8] * 20, [sc.SensorType(1, None)], repeat=True, **rest
    )
    tours = [(0, 1, 5 * hub, [[4 * hub + point] for point in range(4)]) for hub in range(20)]
    assert sc.TourPlan(problem, tours, slots=[[[0], [1, 2, 1, 3]]] * 20).cost == 20
    assert max(raw_bounds(problem, 20, 20)) == 20
    once = _choice.ascents(
        ProblemData(problem.replace(repeat=False)), Goal(40, 40), Clock(math.inf)
    )
    assert max(islice(once[name], 100)) > 20.5


def can_be_kept(neighbours, due, sensors, battery):
    """In whole time steps, over edges of one step. Place 0 is the base if there is a battery.

    A state is each sensor's place and charge, and each POI's age. A schedule is a cycle of states.
    """
    endurance, recharge = battery or (0, 0)

    def moves(place, charge):
        if not battery:
            return [(other, 0) for other in (place, *neighbours[place])]
        if charge < 0:  # It is recharging.
            return [(0, charge + 1 or endurance)]
        landed = (0, -recharge or endurance)
        onward = [(other, charge - 1) if other else landed for other in neighbours[place] if charge]
        return onward + [(0, charge)] * (place == 0)

    @cache
    def following(state):
        team, ages = state
        found = []
        for moved in product(*(moves(*sensor) for sensor in team)):
            here = {place for place, _ in moved}
            older = tuple(0 if poi in here else age + 1 for poi, age in zip(due, ages, strict=True))
            if all(age < period for age, period in zip(older, due.values(), strict=True)):
                found.append((tuple(sorted(moved)), older))
        return found

    every = [(place, charge) for place in neighbours for charge in range(-recharge, endurance + 1)]
    every = [(place, charge) for place, charge in every if charge >= 0 or place == 0]
    states = {(tuple(sorted(team)), (0,) * len(due)) for team in product(every, repeat=sensors)}
    for _ in range(
        1000
    ):  # Of finitely many states, any that lasts so long is on its way to a cycle.
        before, states = states, {after for state in states for after in following(state)}
        if not states or states == before:
            break
    return bool(states)


@cache
def in_whole_steps(seed):
    """A tiny problem, and the fewest sensors of any schedule in whole steps; 3 stands for more."""
    rng = np.random.default_rng(seed)
    size = int(rng.integers(4, 6))
    edges = {(int(rng.integers(max(place - 1, 1))), place) for place in range(1, size)}
    edges |= {(size - 2, size - 1)} if rng.random() < 0.3 else set()
    neighbours = {at: [sum(edge) - at for edge in edges if at in edge] for at in range(size)}
    due = {poi: int(rng.choice([2, 4, 4, 5, 6, 8, 9])) for poi in range(1, size)}
    battery = [None, (4, 0), (4, 1), (6, 1)][rng.integers(4)]
    terms = dict(zip(("endurance", "recharge"), battery or (), strict=False))
    problem = sc.TourProblem(
        sc.Network([(*edge, 1) for edge in sorted(edges)]),
        list(due.values()),
        [sc.SensorType(1, None, **terms)],
        pois=list(due),
        bases=battery and [0],
        penalty=sc.OnTime(),
        repeat=True,
    )
    return problem, next((k for k in (1, 2) if can_be_kept(neighbours, due, k, battery)), 3)


@pytest.mark.parametrize("seed", sweep(range(60)))
def test_no_bound_passes_a_brute_force_in_whole_steps(seed):
    problem, fewest = in_whole_steps(seed)
    result = sc.solve(problem)
    assert (result.cost == 1) == (fewest == 1)
    if fewest < 3:
        assert max(result.lower_bound, *raw_bounds(problem, 3, 3)) <= fewest


def test_the_optimum_with_one_visit_a_lap_would_pass_that_brute_force():
    cases = (in_whole_steps(seed) for seed in range(60))
    assert any(
        tour_oracle.optimum(problem.replace(repeat=False)) > fewest
        for problem, fewest in cases
        if fewest < 3
    )


@pytest.mark.parametrize(
    "options",
    [
        {},
        {"periods": (3600, 14_400, 86_400, 604_800), "odds": (0.03, 0.1, 0.37, 0.5)},
        {"periods": np.geomspace(4000, 1e6, 50), "odds": np.linspace(0, 0.04, 50)},
        {"hours": "06:00-20:00"},
        {"base_costs": 0.5, "base_capacities": 2},
    ],
    ids=["two periods", "four", "fifty", "hours", "sites"],
)
def test_a_feeder_needs_fewer_sensors_and_flying_hours(options):
    problem = urgent(200, 1, **options)
    result, once = sc.solve(problem), sc.solve(problem.replace(repeat=False))
    assert result.cost <= once.cost and flying_hours(result.plan) < 0.9 * flying_hours(once.plan)
    assert_sound(result)
    if problem.hours is None:
        assert waits_by_hand(problem, result.plan.schedule()) == pytest.approx(result.plan.waits)


def test_daily_poles_are_not_flown_hourly_because_a_drone_is_free():
    line = sc.Network([(pole, pole + 1, 200) for pole in range(20)])
    problem = sc.TourProblem(line, [86_400] * 2 + [3600] + [86_400] * 18, [DOCKED], bases=[0])
    plan = sc.solve(problem.replace(repeat=True)).plan
    farthest = [flight.every for flight in plan.schedule(rest=True) if 20 in flight.pois]
    assert plan.sensors_used == 1 and farthest == [pytest.approx(86_400)]


def test_a_fleet_that_is_too_small_is_less_late(monkeypatch):
    monkeypatch.setattr(_tuning, "MOST_WORK", 3e8)
    problem = urgent(
        60, 2, penalty=sc.Linear(1), fleet=[sc.SensorType(10, 1)], periods=(1500, 86_400)
    )
    result = sc.solve(problem)
    assert result.cost < sc.solve(problem.replace(repeat=False)).cost
    assert_sound(result)


def test_the_plan_is_the_same_on_any_number_of_threads():
    one, other = (sc.solve(urgent(120, 3), threads=threads).plan for threads in (1, 2))
    assert one == other


@pytest.mark.parametrize("seed", range(8))
def test_the_kept_totals_are_those_worked_out_afresh(seed):
    due = np.random.default_rng(seed).choice([300, 900, 3600], 40)
    data, clock = ProblemData(larger(seed, 40).replace(periods=due, repeat=True)), Clock(math.inf)
    chain = Chains.drawn(data.periods, 24, None)
    kept, afresh = (Forest(data.model, data.problem.space._metric.fork(), chain) for _ in "ab")
    fitter = Fitter(kept, Neighbourhood.of(data, clock), data.site_terms, np.ones(40), seed)
    fitter.anneal(2_000_000, 0.1, 0.01, _tuning.FITTING, clock)
    fitter.anneal(2_000_000, 0.1, 0.01, _tuning.RESTING, clock)
    afresh.load(kept.dump())
    assert np.ravel(kept.kept_totals()) == pytest.approx(np.ravel(afresh.kept_totals()))
    assert fitter.missing < 40 or len(data.out_of_reach()) == 40
