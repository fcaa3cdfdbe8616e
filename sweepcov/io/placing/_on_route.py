"""Places POIs at their distances along a route."""

from itertools import pairwise

import numpy as np

from ..._lib.text import figure, listed
from ..._lib.types import Flags, Floats
from ...errors import InputError
from ...geo import places_at
from .._options import Reading
from .._source import Doubt
from ..checks import best_names, row_labels
from ..maps import FAR, Projection, project
from ..tables import Table
from ._placed import Placed, unit_for
from ._sequence import sequence_of

_BACKWARDS = 1e6  # Metres off the line that are worse than one POI out of its sequence.
_STEP_BACK = 25.0  # Metres by which POIs at one site may be out of their sequence.


def on_route(placed: Placed, route: Floats, reading: Reading) -> Placed:
    table, length = placed.table, float(route[-1, 2])
    assert table is not None
    measured_by_user = "position" in placed.columns or "gap" in placed.columns
    if placed.coordinates is not None:
        found = project(placed.coordinates, route, with_passes=bool(table.mentioning("sequence")))
        found = _in_sequence(found, table, reading)
        _report(table, found.offsets, found.two_passes, length, reading)
        if not measured_by_user:
            placed.positions, placed.unit, placed.route = found.positions, unit_for(length), route
        else:
            placed.route = _calibrated(route, found.positions, placed.positions, reading)
        return placed

    # A survey's last chainage may pass the drawn line's end by a little.
    slack = 1 + 1e-3 * length
    outside = (placed.positions < -slack) | (placed.positions > length + slack)
    if outside.any():
        raise table.error(
            f"{table.row_word} {table.rows[np.argmax(outside)]} is at "
            f"{figure(placed.positions[np.argmax(outside)], 1)} m, off the route, which runs from "
            f"0 to {figure(length, 1)} m. Positions are taken from the route's start"
        )
    reading.notify("Positions are taken as distances from the route's start.")
    route[0, 2] = min(placed.positions.min(), 0)
    route[-1, 2] = max(placed.positions.max(), length)
    placed.coordinates, placed.route = places_at(route, placed.positions), route
    return placed


def _calibrated(route: Floats, along: Floats, positions: Floats, reading: Reading) -> Floats | None:
    """The route between the outer POIs, measured in the user's own positions."""
    positions, first = np.unique(positions, return_index=True)
    along = along[first]
    sign = 1 if along[-1] >= along[0] else -1
    if len(along) < 2 or (sign * np.diff(along) < 0).any():
        reading.notify(Doubt("the positions do not follow the line in order, so it is not used."))
        return None
    bends = route[(route[:, 2] > along.min()) & (route[:, 2] < along.max())]
    measures = np.interp(sign * bends[:, 2], sign * along, positions)
    stops = np.column_stack([places_at(route, along), positions])
    merged = np.vstack([stops, np.column_stack([bends[:, :2], measures])])
    return merged[np.argsort(merged[:, 2], kind="stable")]


def _report(
    table: Table, offsets: Floats, two_passes: Flags, length: float, reading: Reading
) -> None:
    far = np.flatnonzero(offsets > FAR)
    if not far.size and not two_passes.any():
        return
    labels = best_names(table)

    def label(index: int) -> str:
        return labels[index] or f"{table.row_word} {table.rows[index]}"

    if offsets.min() > max(length, 100 * FAR):
        raise InputError(
            f"{table.name}: every POI is at least {figure(offsets.min() / 1000, 0)} km from the "
            "line; latitude and longitude may be swapped, or the route may be the wrong one"
        )
    if far.size:
        farthest = far[np.argsort(-offsets[far])].tolist()
        names = listed((f"{label(index)} ({offsets[index]:,.0f} m)" for index in farthest), 5)
        reading.notify(Doubt(f"far off the line, and placed at its nearest point: {names}."))
    if two_passes.any():
        names = listed(map(label, np.flatnonzero(two_passes).tolist()), 5)
        reading.notify(Doubt(f"near two passes of the line, and placed on the nearer: {names}."))


def _in_sequence(found: Projection, table: Table, reading: Reading) -> Projection:
    """Where the line passes a POI more than once, a column that numbers the POIs says which."""
    column, numbers = sequence_of(table) or (0, np.zeros(0))
    if len(np.unique(numbers)) != len(table) or len(table) < 2:
        return found
    order = np.argsort(numbers)
    positions, offsets = found.positions.copy(), found.offsets.copy()
    if found.passes:
        choices = [found.passes.get(poi) or [(positions[poi], offsets[poi])] for poi in order]
        walks = [_walk(choices, direction) for direction in (1, -1)]
        positions[order], offsets[order] = np.transpose(min(walks, key=lambda walk: walk[0])[1])
    steps = np.diff(positions[order])
    back = min((np.flatnonzero(sign * steps < -_STEP_BACK) for sign in (1, -1)), key=len)
    if len(back):
        rows = listed(row_labels(table, order[back[:3] + 1]), 3, len(back))
        reading.notify(
            Doubt(f"along the line, the POIs leave the order of {table.title(column)} at {rows}.")
        )
        return found
    if found.passes:
        reading.notify(f"Where the line passes a POI twice, {table.title(column)} says which pass.")
    return Projection(positions, offsets, np.zeros(len(table), bool), {})


def _walk(
    choices: list[list[tuple[float, float]]], direction: int
) -> tuple[float, list[tuple[float, float]]]:
    """A (position, offset) for each POI in turn, so as to keep going one way and stay nearest."""
    costs, origins = [offset for _, offset in choices[0]], []
    for before, here in pairwise(choices):
        steps = [
            min(
                (cost + offset + _price_of_step(direction * (position - at)), origin)
                for origin, (cost, (at, _)) in enumerate(zip(costs, before, strict=True))
            )
            for position, offset in here
        ]
        costs = [cost for cost, _ in steps]
        origins.append([origin for _, origin in steps])
    picks = [int(np.argmin(costs))]
    for origin in reversed(origins):
        picks.append(origin[picks[-1]])
    return min(costs), [here[pick] for here, pick in zip(choices, reversed(picks), strict=True)]


def _price_of_step(forwards: float) -> float:
    return _BACKWARDS if forwards < -_STEP_BACK else 0.0
