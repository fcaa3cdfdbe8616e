"""What the page's scripts are given: the scene, thinned to stay small, and the tables."""

from typing import Any

import numpy as np

from ...._generic import AnyPlan
from ...._lib.text import printable
from ...._lib.types import Floats
from ....report import (
    LATE,
    ZONE,
    Motion,
    Records,
    Scene,
    all_records,
    base_names,
    colours_of,
    has_spans,
    headed,
    is_in_seconds,
    lengths_of,
    lines_of,
    records_of,
    scene_of,
)

_MOST_VERTICES = 70_000  # In all the motions, and again in the lines.
_LONGEST_NAME, _LONGEST_LABEL = 80, 30
_ON_A_CARD = "name", "wait", "period", "lateness", "tour", "sensor"
_WIDTH = 256  # Of a scene that is not on the Earth, as of the whole world in Leaflet.


def page_data(plan: AnyPlan) -> dict[str, Any]:
    problem, scene, rota = plan.problem, scene_of(plan), plan.schedule(rest=True)
    placed, colours, launches = _Placer(scene), colours_of(plan), rota.launches
    step = sum(len(motion.times) for motion in scene.motions) // _MOST_VERTICES + 1
    if rota.zones:  # A leg that left out a corner would be drawn across its zone.
        step = 1
    owners = zip(scene.motions, rota.tour_of_sorties, rota.durations.tolist(), strict=True)
    tracks = [
        {"colour": colours[tour], "duration": duration, **_track(motion, step, placed)}
        for motion, tour, duration in owners
    ]
    unreached = [each for each in problem.survey.unreached if each.latitude is not None]
    return {
        "kind": scene.kind,
        "shuttles": rota.shuttles,
        "inSeconds": is_in_seconds(problem),
        "lateColour": LATE,
        "zoneColour": ZONE,
        "zones": [[placed(ring) for ring in zone] for zone in rota.zones],
        "pois": placed(scene.pois),
        "points": np.flatnonzero(lengths_of(problem) == 0).tolist() if has_spans(problem) else None,
        "poiTracks": rota.sortie_of_stops[rota.stop_of_pois].tolist(),
        "unreached": placed(np.reshape([(at.longitude, at.latitude) for at in unreached], (-1, 2))),
        "sites": placed(scene.bases),
        "siteNames": [
            printable(name, _LONGEST_LABEL) for name in base_names(problem, rota.bases).values()
        ],
        "lines": placed(_thinned(scene.lines)),
        "tracks": tracks,
        "flights": [*zip(*(each.tolist() for each in launches[:3]), strict=True)],
        "tables": [_table(plan, title, records) for title, records in all_records(plan).items()],
        **(_of_spans(plan) if has_spans(problem) else {}),
    }


def _of_spans(plan: AnyPlan) -> dict[str, Any]:
    """The tables list lines, so a click on the map needs each span's own figures."""
    columns = _table(plan, "", records_of(plan, "poi"))["columns"]
    spans, firsts = lines_of(plan.problem)
    return {
        "cards": [column for column in columns if column["key"] in _ON_A_CARD],
        "middles": spans[(firsts + np.append(firsts[1:], len(spans))) // 2].tolist(),
    }


class _Placer:
    """Turns points into a flat list of x and y, with None at a break."""

    def __init__(self, scene: Scene) -> None:
        self._is_on_earth, self._origin = scene.kind == "earth", scene.pois[0]
        points = np.vstack([scene.pois, *(motion.points for motion in scene.motions)])
        self._scale = _WIDTH / (float(np.ptp(points, axis=0).max()) or 1.0)

    def __call__(self, points: Floats) -> list[float | None]:
        placed = points - self._origin
        if self._is_on_earth:  # So that a line over the 180th meridian stays in one piece.
            placed[:, 0] = (placed[:, 0] + 180) % 360 - 180
            placed += self._origin
        else:
            placed *= self._scale
        return [None if each != each else each for each in placed.round(6).ravel().tolist()]


def _track(motion: Motion, step: int, placed: _Placer) -> dict[str, Any]:
    changes = np.flatnonzero(np.diff(motion.is_line, append=not motion.is_line[-1]))
    kept = np.union1d(np.arange(0, len(motion.times), step), changes)
    times = [float(f"{time:.6g}") for time in motion.times[kept].tolist()]
    track = {"points": placed(motion.points[kept]), "times": times}
    if motion.is_line.any():  # Transit and inspection take turns, up to each of these points.
        return track | {"changes": np.searchsorted(kept, changes).tolist()}
    return track


def _thinned(lines: Floats) -> Floats:
    """Each line keeps its ends; of very many lines, only some are kept."""
    if (step := len(lines) // _MOST_VERTICES + 1) == 1:
        return lines
    is_break = np.isnan(lines[:, 0])
    is_kept = is_break | np.append(True, is_break[:-1]) | np.append(is_break[1:], True)
    is_kept[::step] = True
    is_kept &= np.cumsum(is_break) % (3 * int(is_break.sum()) // _MOST_VERTICES + 1) == 0
    return np.asarray(lines[is_kept])


def _table(plan: AnyPlan, title: str, records: Records) -> dict[str, Any]:
    columns = [column._asdict() for column in headed(plan.problem, records)]
    for column in columns:
        if column["kind"] == "text":
            column["values"] = [printable(value, _LONGEST_NAME) for value in column["values"]]
    return {"title": title, "columns": columns}
