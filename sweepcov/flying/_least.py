"""The losses that no mission can avoid. Proofs about flight at an altitude rest on these alone.

They are taking off, landing and stopping. Corners and climbs depend on the plan, so they are left
out, and lengths are cut to the least that thinning can leave. docs/flying.md has the argument.
"""

from dataclasses import replace
from typing import Any

import numpy as np

from .._generic import AnyProblem
from .._lib.types import Floats, Ints
from ..geo import Edges, cartesian
from ..model.fleet import SensorType
from ..model.survey import Allowances, Survey
from ..path.problem import Problem
from ..tours.problem import TourProblem
from ..tours.space import Network
from ._marks import SHORT_CUT, Marks, marks_of
from ._multicopter import Multicopter
from ._settings import Flying


def relaxed_for_flight(problem: AnyProblem, flying: Flying) -> AnyProblem:
    """A problem in which no plan takes longer than its missions. It is only for finding bounds."""
    least: Any = _with_least_stops(problem, flying)
    marks = marks_of(problem, flying.thinning)
    if isinstance(least, Problem):
        return _shortened_path(least, marks, flying)
    if isinstance(least.space, Network):
        return _shortened_network(least, marks, flying)
    return least if least.ends is None else _shortened_spans(least, marks, flying)


def with_least_losses(problem: AnyProblem, flying: Flying) -> AnyProblem:
    """The problem that a plan's own losses are added to. Unlike the relaxation, it can be shown."""
    least: Any = _with_least_stops(problem, flying)
    allowances = allowances_of(flying, 0)
    if isinstance(least, TourProblem):
        overhead = flying.multicopter.overhead(flying.altitude)
        least = least.replace(fleet=[_with_overhead(each, overhead) for each in least.fleet])
        has_limit = any(sensor.max_length is not None for sensor in least.fleet)
        if isinstance(least.space, Network) and least.ends is None and not has_limit:
            allowances = replace(allowances, lengths=least.space.lengths)
            least = _shortened_network(least, marks_of(problem, flying.thinning), flying)
    shown: AnyProblem = least.replace(survey=replace(problem.survey, allowances=allowances))
    return shown


def allowances_of(flying: Flying, margin: float) -> Allowances:
    terrain = None if flying.terrain is None else flying.terrain.name
    acceleration = flying.multicopter.acceleration
    return Allowances(flying.altitude, acceleration, flying.thinning, margin, terrain)


def without_allowances(problem: Any) -> AnyProblem:
    """The problem as it was before it was planned for an altitude, as far as that is known."""
    if (allowances := problem.survey.allowances) is not None:
        changes = {"delays": 0, "survey": replace(problem.survey, allowances=None)}
        if allowances.lengths is not None:
            changes["space"] = with_lengths(problem.space, allowances.lengths)
        if isinstance(problem, TourProblem):
            changes["fleet"] = [_without_stops(sensor, allowances) for sensor in problem.fleet]
        problem = problem.replace(**changes)
    bare: AnyProblem = problem
    return bare


def with_lengths(network: Network, lengths: Floats) -> Network:
    changed = Network(np.column_stack([network.ends, lengths]), places=len(network))
    vars(changed)["labels"] = network.labels
    return changed


def _without_stops(sensor: SensorType, allowances: Allowances) -> SensorType:
    """A figure above what flight was allowed can only be the user's own."""
    multicopter = Multicopter(allowances.acceleration)
    braking = multicopter.braking(sensor.speed)
    overhead = multicopter.overhead(allowances.altitude) + braking
    return replace(
        sensor,
        overhead=sensor.overhead if sensor.overhead > overhead else 0.0,
        braking=sensor.braking if sensor.braking > braking else 0.0,
    )


def _with_least_stops(problem: AnyProblem, flying: Flying) -> AnyProblem:
    """Each dwell gets a delay for its stop, and each sortie its take-off and landing."""
    multicopter, fleet = flying.multicopter, problem.fleet
    speeds = [sensor.line_speed or sensor.speed for sensor in fleet]
    from_others, from_sites = _spacings_of_stops(problem)
    losses = (
        multicopter.least_stop(speed, from_others) - sensor.braking
        for sensor, speed in zip(fleet, speeds, strict=True)
    )
    stops = np.where(problem.dwells > 0, np.min([*losses], axis=0), 0).clip(0)
    changes: dict[str, Any] = {"delays": np.maximum(problem.delays, stops)}
    if isinstance(problem, TourProblem):
        overhead = multicopter.overhead(flying.altitude)
        if problem.bases is None:  # A sortie to the POI at its own base makes no stop for it.
            overhead -= float(stops.max())
        starts = [float(multicopter.least_stop(speed, from_sites).min()) for speed in speeds]
        pairs = zip(fleet, starts, strict=True)
        changes["fleet"] = [_with_overhead(sensor, overhead + start) for sensor, start in pairs]
    return problem.replace(**changes)


def _with_overhead(sensor: SensorType, overhead: float) -> SensorType:
    return replace(sensor, overhead=max(sensor.overhead, overhead))


def _spacings_of_stops(problem: AnyProblem) -> tuple[Floats, Floats]:
    """How near each POI is to any other stop, and each site to any POI that may be one.

    A span gets 0, and so no loss. The distances are straight.
    """
    from scipy.spatial import KDTree

    ground = problem._ground()
    assert ground.coordinates is not None
    points, lengths = cartesian(ground.coordinates), problem._span_lengths
    is_point = np.ones(len(problem), bool) if lengths is None else lengths == 0
    stops: Ints = ground.pois[is_point]
    sites: Ints = np.zeros(0, int)
    if isinstance(problem, TourProblem):
        halts = ~is_point & (problem.dwells > 0)
        stops = np.concatenate([stops, problem.pois[halts], problem._ends[halts]])
        sites = problem._sites.places
    from_others = np.zeros(len(problem))
    if not len(stops):
        return from_others, np.full(len(sites), np.inf)
    listed = getattr(problem, "bases", None) is not None
    others = KDTree(points[np.append(stops, sites) if listed else stops])
    from_others[is_point] = others.query(points[ground.pois[is_point]], k=[2])[0][:, 0]
    return from_others, KDTree(points[stops]).query(points[sites])[0]


def _least_share(flying: Flying) -> float:
    return 1 - SHORT_CUT if flying.thinning else 1.0


def _shortened_path(problem: Problem, marks: Marks, flying: Flying) -> Problem:
    """A patrol's mission keeps all its POIs, so only the bends between two of them can be cut."""
    order = problem._ground().order
    ranks = np.argsort(order)[: len(problem)]
    along = np.append(0, np.cumsum(marks.lengths))[ranks]
    has_bend = np.diff(np.cumsum(marks.is_mark[order])[ranks]) > 1
    spacings = np.diff(along) * np.where(has_bend, _least_share(flying), 1)
    spacings = np.minimum(spacings, np.diff(problem.positions))
    return problem.replace(positions=np.append(0, np.cumsum(spacings)), survey=Survey())


def _shortened_network(problem: TourProblem, marks: Marks, flying: Flying) -> TourProblem:
    ground, network = problem._ground(), problem.space
    assert isinstance(network, Network) and isinstance(ground, Edges)
    least = np.minimum(_least_share(flying) * marks.lengths, network.lengths)
    space, lengths = with_lengths(network, least), problem.lengths
    if lengths is None:
        return problem.replace(space=space)
    apart = space._metric.fork().distances(problem.pois, problem._ends)
    if problem.survey.shapes is None:
        saved = problem._legs(problem.pois, problem._ends) - apart
    else:
        savings = network.lengths - least
        saved = np.array([savings[ground.edges_of(own)].sum() for own in problem.survey.shapes])
    return problem.replace(space=space, lengths=np.maximum(lengths - saved, apart))


def _shortened_spans(problem: TourProblem, marks: Marks, flying: Flying) -> TourProblem:
    """No span can be shorter than the distance between its ends, so the sensors get quicker."""
    assert problem.lengths is not None
    lengths, share = problem.lengths, _least_share(flying)
    if (shapes := problem.survey.shapes) is not None:
        spans = np.repeat(np.arange(len(shapes)), [len(own) - 1 for own in shapes])
        by_marks = np.bincount(spans, marks.lengths, len(shapes))
        apart = problem._legs(problem.pois, problem._ends)
        lengths = np.minimum(lengths, np.maximum(by_marks, apart))
    fleet = [
        replace(
            each, speed=each.speed / share, line_speed=each.line_speed and each.line_speed / share
        )
        for each in problem.fleet
    ]
    return problem.replace(fleet=fleet, lengths=lengths)
