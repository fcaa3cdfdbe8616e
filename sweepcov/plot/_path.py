"""The patrols, with the path along the x axis."""

from typing import TYPE_CHECKING

import numpy as np

from .._generic import AnyPlan
from .._lib.text import printable
from .._lib.types import Flags, Floats
from ..path.plan import Plan
from ..planning.result import AnyResult
from ..report import GREY, LATE, poi_label, sensor_groups, shaded_groups
from . import _style
from ._timeline import timeline

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_MAX_ZIGZAGS = 60
_MAX_MARKED = 100
_STRETCHES = 50
_MAX_LAPS = 40
_MAX_NAMED = 12


def patrols(result: AnyPlan | AnyResult, ax: "Axes | None" = None) -> "Axes":
    """Draw a time-distance diagram, in which each sensor zigzags over its stretch.

    Upright parts are dwells. Past 60 patrols the zigzags could not be told apart, so the sensors on
    each stretch are counted. Tours have no one line to draw along, so they get their `timeline`.

    Parameters
    ----------
    result
        A result that has a plan, or a plan.
    ax
        The matplotlib axes to draw on; by default, those of a new figure.

    Returns
    -------
    matplotlib.axes.Axes
        The axes that were drawn on.
    """
    plan, ax = _style.plan_of(result), _style.axes_for(ax)
    if not isinstance(plan, Plan):
        return timeline(plan, ax)
    positions = _style.position_axis(ax, plan.problem)
    if len(plan) <= _MAX_ZIGZAGS:
        _draw_zigzags(ax, plan, positions)
    else:
        _count_sensors(ax, plan, positions)
    _style.finish(ax, _style.title_of(plan))
    return ax


def _draw_zigzags(ax: "Axes", plan: Plan, positions: Floats) -> None:
    horizon = 2 * (float(plan.lap_times.max()) or float(np.median(plan.problem.periods)))
    size, unit = _style.time_unit(plan.problem, horizon)
    for label, colour, chosen in shaded_groups(plan):
        x, time = _style.polylines([_zigzag(plan, index, positions, horizon) for index in chosen])
        ax.plot(x, time / size, color=colour, label=label, linewidth=1.5 if len(plan) < 30 else 1)
    top, late = horizon / size, plan.lateness > 0
    if len(positions) <= _MAX_MARKED:
        for pois, colour, marker, label in (
            (~late, GREY, "|", "POI"),
            (late, LATE, "^", "late POI"),
        ):
            if pois.any():
                x = positions[pois]
                ax.plot(x, 0 * x, marker, color=colour, label=label, clip_on=False, zorder=3)
    elif late.any():
        _draw_late_shares(ax, positions, late, top)
    has_names = plan.problem.names is not None and len(positions) <= _MAX_NAMED
    if has_names:
        _name_pois(ax, plan, positions, top)
    ax.set_ylim(ax.dataLim.y0, top * (1.7 if has_names else 1))
    ax.set_yticks([tick for tick in ax.get_yticks() if 0 <= tick <= top])
    ax.set_ylabel(f"Time{unit}")


def _draw_late_shares(ax: "Axes", positions: Floats, late: Flags, top: float) -> None:
    """In a strip under the zigzags, where a mark for each POI would run into the next."""
    totals, edges = np.histogram(positions, _STRETCHES)
    shares = np.histogram(positions[late], edges)[0] / totals.clip(1)
    floor, height, widths = -0.17 * top, 0.14 * top, 0.85 * np.diff(edges)
    ax.bar(edges[:-1], height, widths, floor, align="edge", color="#eeeeee")
    label = "share of POIs late"
    ax.bar(edges[:-1], height * shares, widths, floor, align="edge", color=LATE, label=label)


def _count_sensors(ax: "Axes", plan: Plan, positions: Floats) -> None:
    middles = (positions[plan.firsts] + positions[plan.lasts]) / 2
    edges = np.histogram_bin_edges(positions, min(_STRETCHES, len(plan) // 5))
    below = np.zeros(len(edges) - 1)
    for label, colour, chosen in sensor_groups(plan):
        counts = np.histogram(middles[chosen], edges)[0]
        ax.bar(
            edges[:-1], counts, 0.9 * np.diff(edges), below, align="edge", color=colour, label=label
        )
        below = below + counts
    ax.locator_params(axis="y", integer=True)
    ax.set_ylabel("Sensors on each stretch")


def _zigzag(plan: Plan, index: int, positions: Floats, horizon: float) -> Floats:
    """The corners of one sensor's way through time."""
    kind, first, last = plan[index]
    lap, problem = float(plan.lap_times[index]), plan.problem
    if lap == 0:
        return np.array([[positions[first], 0], [positions[first], horizon]])
    stays = plan.schedule().stays
    inner = first + 1 + np.flatnonzero(stays[first + 1 : last])
    stops = np.concatenate([[first], inner, [last], inner[::-1], [first]]).astype(int)
    legs = plan.schedule().travel.time(kind, np.abs(np.diff(problem.positions[stops])))
    times = np.cumsum(np.column_stack([stays[stops[:-1]], legs]))
    places = positions[stops].repeat(2)[1:-1]
    if len(inner) > 100:  # Too many dwells to see: keep an even sample, and the turns.
        kept = np.union1d(
            np.arange(0, len(times), len(inner) // 50), [2 * len(inner) + 1, len(times) - 1]
        )
        times, places = times[kept], places[kept]
    laps = int(min(horizon / lap, _MAX_LAPS)) + 1
    pace = max(lap, horizon / laps) / lap  # A very short lap is a solid band at any pace.
    all_times = pace * (times + lap * np.arange(laps)[:, None]).ravel()
    places, times = np.r_[places[0], np.tile(places, laps)], np.r_[0, all_times]
    corners = np.column_stack([places, times])[times < horizon]
    return np.vstack([corners, [np.interp(horizon, times, places), horizon]])


def _name_pois(ax: "Axes", plan: Plan, positions: Floats, top: float) -> None:
    """Above the zigzags."""
    room, latest = np.ptp(positions) / 50, -np.inf
    for poi, position in enumerate(positions.tolist()):
        if position > latest + room:
            latest = position
            ax.vlines(position, 0, top, color="#dddddd", linewidth=0.6, zorder=0)
            ax.annotate(
                printable(poi_label(plan.problem, poi), 14), (position, top), (0, 4),
                textcoords="offset points", rotation=90, ha="center", va="bottom",
                fontsize="x-small", parse_math=False, usetex=False,
            )  # fmt: skip
