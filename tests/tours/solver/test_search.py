"""The search keeps its totals move by move. They must be what the tours would give afresh."""

import math
from itertools import compress

import numpy as np
import pytest
from tour_problems import DOCKED, larger, scattered

import sweepcov as sc
from sweepcov._lib.clock import Clock
from sweepcov.tours.solver import _tuning
from sweepcov.tours.solver._data import ProblemData
from sweepcov.tours.solver.search._kernels import Annealer
from sweepcov.tours.solver.search._packing import Packing
from sweepcov.tours.solver.search._trials import Search, Trial
from sweepcov.tours.solver.starts import rough_tours

CLOCK = Clock(math.inf)
SOLVABLE = [seed for seed in range(60) if not len(ProblemData(larger(seed, 40)).out_of_reach())]


@pytest.mark.parametrize("objective", [_tuning.FREE, _tuning.SQUEEZE], ids=["free", "squeeze"])
@pytest.mark.parametrize("seed", SOLVABLE)
def test_kept_totals_equal_fresh_ones_after_random_moves(seed, objective):
    problem = larger(seed, 40)
    data = ProblemData(problem)
    search = Search(data, CLOCK)
    solution = search.solution(objective, data.model.counts)
    solution.load(rough_tours(data))
    annealer = Annealer(solution, search.neighbourhood, seed, math.inf)
    for heat in (1e3, 0.05, 1e3):  # Nearly every move is kept when hot, and undone when cold.
        annealer.anneal(1_000_000, heat, heat, False, CLOCK)
        assert_totals_hold(data, solution)


@pytest.mark.parametrize("seed", SOLVABLE)
def test_sorties_that_overrun_and_swap_their_tails_keep_their_totals(seed):
    data = ProblemData(larger(seed, 40))
    search = Search(data, CLOCK)
    solution = search.solution(_tuning.SQUEEZE._replace(unused=0, overrun=8), data.model.counts)
    solution.load(rough_tours(data))
    Annealer(solution, search.neighbourhood, seed, math.inf).anneal(2_000_000, 30, 30, False, CLOCK)
    tours, kept = solution.tours_now(), solution.kept_totals()[2]
    assert sorted(tours.stops) == list(range(40))
    assert [each["flown"]["size"] for each in kept] == tours.sizes().tolist()
    if data.problem.ends is None:
        lengths = data.model.measure(data.problem.space._metric.fork(), tours)[0]
    else:
        lengths = _transits(data.problem, tours, solution.entries())
    distances = np.add.reduceat(lengths, tours.first_sortie[:-1])
    assert [each["flown"]["distance"] for each in kept] == pytest.approx(distances, abs=1e-6)


def test_a_packing_does_not_get_back_the_sensor_of_a_tour_that_it_dissolved():
    data = ProblemData(sc.TourProblem(scattered(200), 400, [DOCKED], penalty=sc.OnTime()))
    tours, search = rough_tours(data), Search(data, CLOCK)
    sensors, lone = tours.sensors.sum(), int(np.argmin(tours.sensors))
    first = Trial(
        tours, _tuning.SQUEEZE, np.array([sensors], float), 1, 10**6, 0, 0, dissolved=lone
    )
    packing = Packing(data, first, 10**7)
    for seed in range(3):
        search.run(trial := packing.next_trial(10**6, seed), CLOCK)
    assert trial.counts.tolist() == [sensors - tours.sensors[lone]]


def _transits(problem, tours, entries):
    entries = entries[tours.stops]
    exits = (problem.pois + problem.ends)[tours.stops] - entries
    legs = []
    for sortie, base in enumerate(tours.bases[tours.tour_of_sorties()]):
        own = slice(*tours.first_stop[sortie : sortie + 2])
        home = entries[own][0] if base < 0 else base
        legs.append(problem._legs(np.append(home, exits[own]), np.append(entries[own], home)).sum())
    return np.array(legs)


def assert_totals_hold(data, solution):
    problem, tours = data.problem, solution.tours_now()
    cost, spare, kept = solution.kept_totals()
    lengths, times, allowed, _, costs = data.model.measure(problem.space._metric.fork(), tours)
    assert sorted(tours.stops) == list(range(len(problem))) and allowed.all()

    is_best = np.ones(len(kept), bool)
    if problem.ends is not None:
        # The search has directions of its own, which need not be the best ones.
        own, lines = _transits(problem, tours, solution.entries()), problem.lengths[tours.stops]
        lengths = lengths - np.add.reduceat(lines, tours.first_stop[:-1])
        assert (own >= lengths - 1e-6).all()
        times = times + data.travel.time(tours.kinds[tours.tour_of_sorties()], own - lengths)
        lines = tours.over_pois(np.add, problem.lengths)
        assert [each["flown"]["line"] for each in kept] == pytest.approx(lines, abs=1e-6)
        is_best = np.add.reduceat(own - lengths, tours.first_sortie[:-1]) < 1e-6
        lengths = own

    def by_tour(values):
        return pytest.approx(np.add.reduceat(values, tours.first_sortie[:-1]), abs=1e-6)

    assert [each["flown"]["distance"] for each in kept] == by_tour(lengths)
    assert [each["flown"]["size"] for each in kept] == tours.sizes().tolist()
    dwells = tours.over_pois(np.add, problem.dwells + problem.delays)
    assert [each["flown"]["dwell"] for each in kept] == pytest.approx(dwells, abs=1e-6)
    assert [each["sorties"] for each in kept] == np.diff(tours.first_sortie).tolist()
    halts = tours.over_pois(np.add, (problem.dwells > 0).astype(int))
    assert [each["flown"]["halts"] for each in kept] == halts.tolist()
    kinds = tours.kinds[tours.tour_of_sorties()]
    endurances, times = data.travel.endurances[kinds], times - data.travel.overheads[kinds]
    assert [each["strain"] for each in kept] == by_tour((1 - times / endurances) ** 2)

    terms = problem._sites
    held = terms.held(tours.bases, tours.sensors)
    sites = terms.costs[held > 0].sum()
    short = (held - terms.capacities).clip(0).sum() - np.clip(spare, None, 0).sum()
    assert solution.standing()[0] == short
    used = np.bincount(tours.kinds, tours.sensors, len(problem.fleet))
    assert spare == (data.model.counts - used).tolist()
    assert cost == pytest.approx(sum(each["cost"] for each in kept) + sites, abs=1e-6)
    for each, fresh in zip(compress(kept, is_best), costs[is_best], strict=True):
        # With a largest penalty for each tour, the search takes each class's greatest weight.
        if not each["overloaded"] and problem.charge == "per_poi":
            assert each["cost"] == pytest.approx(fresh, abs=1e-6)
