"""A plan as a scene: where everything is drawn, and where each sensor is at any time."""

from typing import Literal, NamedTuple

import numpy as np

from .._generic import AnyPlan
from .._lib.types import Flags, Floats

_ROW_SHARE = 0.5  # Of the longest tour, that all the rows of a diagram are high.


class Motion(NamedTuple):
    """A patrol's way out, or a sortie, from its start. A place comes twice where it waits."""

    points: Floats
    times: Floats
    is_line: Flags  # Whether each point is reached along a span.


class Scene(NamedTuple):
    """Points are longitudes and latitudes on the "earth". With no coordinates, "tours" are rows."""

    kind: Literal["earth", "plane", "line", "tours"]
    pois: Floats
    bases: Floats
    lines: Floats  # The whole route or network, with a row of NaN at each break.
    motions: list[Motion]


def scene_of(plan: AnyPlan) -> Scene:
    schedule = plan.schedule()
    ground, tours = schedule.ground, schedule.tours
    places = ground.points if ground.coordinates is None else ground.coordinates
    row_height = _ROW_SHARE * (float(plan.lengths.max()) or 1.0) / max(len(plan), 4)
    pois, flown = np.zeros((len(plan.problem), 2)), np.zeros(len(plan))
    motions = []
    for way in schedule.ways():
        along, times = schedule.progress(way)
        if places is None:
            row = np.full(len(along), -way.tour * row_height)
            points = np.column_stack([flown[way.tour] + along, row])
        else:
            points = places[way.places]
        flown[way.tour] += along[-1]
        pois[way.pois] = points[(way.slots + way.exits) // 2]  # A span is marked in its middle.
        if schedule.shuttles:  # The way back is this one's mirror, and has the other halves.
            way.stays[[0, -1]] /= 2
        take_off = schedule.travel.overheads[tours.kinds[way.tour]] / 2
        is_line = np.append(False, way.is_line)
        motions.append(_motion(points, take_off + times, way.stays, is_line))

    if places is None:
        firsts = [int(np.argmax(tours.bases == base)) for base in schedule.bases]
        bases = np.array([motions[tours.first_sortie[tour]].points[0] for tour in firsts]).reshape(
            -1, 2
        )
        return Scene("tours", pois, bases, pois[:0], motions)
    scene = Scene("earth", pois, places[schedule.bases], ground.outline(places), motions)
    if not schedule.shuttles:
        return scene._replace(kind="plane") if ground.coordinates is None else scene
    surveyed = plan.problem.survey.coordinates  # A path's POIs may stand beside its route.
    return scene._replace(kind="line") if surveyed is None else scene._replace(pois=surveyed)


def _motion(points: Floats, travel: Floats, holds: Floats, is_line: Flags) -> Motion:
    leaves = travel + np.cumsum(holds)
    is_kept = np.column_stack([holds > 0, np.ones(len(holds), bool)]).ravel()
    times = np.column_stack([leaves - holds, leaves]).ravel()
    return Motion(points.repeat(2, axis=0)[is_kept], times[is_kept], is_line.repeat(2)[is_kept])
