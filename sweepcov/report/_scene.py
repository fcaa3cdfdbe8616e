"""A plan as a scene: where everything is drawn, and where each sensor is at any time."""

from typing import Literal, NamedTuple

import numpy as np

from .._generic import AnyPlan
from .._types import Floats, Ints
from ..geo._geodesy import distances
from ..geo._track import Tracks
from ..plan import Plan
from ..tours.plan import TourPlan
from ..tours.space import Network, Plane
from ._ground import EdgeFinder, Way, places_of, ways_of
from ._tour_records import bases_in_turn, sortie_starts

_ROW_SHARE = 0.5  # Of the longest tour, that all the rows of a diagram are high.


class Motion(NamedTuple):
    """A patrol's way out, or a tour's way round. A place comes twice where the sensor waits."""

    points: Floats
    times: Floats


class Scene(NamedTuple):
    """Points are longitudes and latitudes on the "earth". With no coordinates, "tours" are rows."""

    kind: Literal["earth", "plane", "line", "tours"]
    pois: Floats
    bases: Floats
    lines: Floats  # The whole route or network, with a row of NaN at each break.
    motions: list[Motion]


def scene_of(plan: AnyPlan) -> Scene:
    return _of_a_path(plan) if isinstance(plan, Plan) else _of_tours(plan)


def _of_a_path(plan: Plan) -> Scene:
    problem, survey = plan.problem, plan.problem.survey
    on_a_line = np.column_stack([problem.positions, np.zeros(len(problem))])
    pois = on_a_line if survey.coordinates is None else survey.coordinates
    tracks, motions = Tracks(problem.positions, pois, survey.route), []
    for kind, first, last in plan:
        span = tracks.span(first, last)
        holds = np.zeros(span.stop - span.start)
        holds[tracks.stops(first, last)] = problem.dwells[first : last + 1]
        holds[[0, -1]] /= 2  # The way back is this one's mirror, and has the other halves.
        travel = (tracks.positions[span] - problem.positions[first]) / problem.fleet[kind].speed
        motions.append(_motion(tracks.places[span], travel, holds))
    lines = tracks.places if survey.route is None else survey.route[:, :2]
    return Scene("line" if pois is on_a_line else "earth", pois, pois[:0], lines, motions)


def _of_tours(plan: TourPlan) -> Scene:
    problem, space = plan.problem, plan.problem.space
    places = places_of(plan.problem)
    is_on_earth = places is not None
    if places is None and isinstance(space, Plane):
        places = space.points
    finder = EdgeFinder(space) if isinstance(space, Network) else None
    row_height = _ROW_SHARE * (float(plan.lengths.max()) or 1.0) / max(len(plan), 4)
    pois, flown = np.zeros((len(problem), 2)), np.zeros(len(plan))
    sorties: list[list[Motion]] = [[] for _ in range(len(plan))]
    for way, start in zip(ways_of(plan), sortie_starts(plan).tolist(), strict=True):
        along = np.append(0, np.cumsum(_legs(plan, way, finder)))
        if places is None:
            row = np.full(len(along), -way.tour * row_height)
            points = np.column_stack([flown[way.tour] + along, row])
        else:
            points = places[way.places]
        flown[way.tour] += along[-1]
        pois[way.pois] = points[way.slots]
        holds = np.bincount(way.slots, problem.dwells[way.pois], len(along)).astype(float)
        speed = problem.fleet[plan.sensor_types[way.tour]].speed
        sorties[way.tour].append(_motion(points, start + along / speed, holds))
    motions = [Motion(*map(np.concatenate, zip(*own, strict=True))) for own in sorties]

    if places is None:
        firsts = [int(np.argmax(plan._tours.bases == base)) for base in bases_in_turn(plan)]
        bases = np.array([motions[tour].points[0] for tour in firsts]).reshape(-1, 2)
        return Scene("tours", pois, bases, pois[:0], motions)
    ends = space.ends if isinstance(space, Network) else np.empty((0, 2), int)
    kind: Literal["earth", "plane"] = "earth" if is_on_earth else "plane"
    return Scene(kind, pois, places[bases_in_turn(plan)], _chained(places, ends), motions)


def _legs(plan: TourPlan, way: Way, finder: EdgeFinder | None) -> Floats:
    space = plan.problem.space
    if isinstance(space, Network):
        assert finder is not None
        return space.lengths[finder.along(way.places)]
    points = space.points[way.places]
    if space.degrees:
        return distances(points[:-1], points[1:])
    return np.asarray(np.hypot(*np.diff(points, axis=0).T))


def _motion(points: Floats, travel: Floats, holds: Floats) -> Motion:
    leaves = travel + np.cumsum(holds)
    is_kept = np.column_stack([holds > 0, np.ones(len(holds), bool)]).ravel()
    times = np.column_stack([leaves - holds, leaves]).ravel()
    return Motion(points.repeat(2, axis=0)[is_kept], times[is_kept])


def _chained(places: Floats, ends: Ints) -> Floats:
    """Edges that follow one another become one line."""
    starts = ends[:, 0] != np.roll(ends[:, 1], 1)
    starts[:1] = True
    rows = np.pad(places[ends], ((0, 0), (1, 0), (0, 0)), constant_values=np.nan)
    return np.asarray(rows[np.column_stack([starts, starts, np.ones(len(ends), bool)])])
