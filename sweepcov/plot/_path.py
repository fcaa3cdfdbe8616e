"""Pictures with the path along the x axis."""

from typing import TYPE_CHECKING

import numpy as np

from .._generic import AnyPlan
from .._text import printable
from .._types import Floats
from ..plan import Plan
from ..report._colours import COLOURS, GREY, LATE, sensor_groups
from ..report._labels import poi_label
from ..result import AnyResult
from . import _style
from ._timeline import timeline

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_MAX_ZIGZAGS = 120
_MAX_LAPS = 40
_MAX_NAMED = 12


def patrols(result: AnyPlan | AnyResult, ax: "Axes | None" = None) -> "Axes":
    """A time-distance diagram: each sensor zigzags over its stretch, and upright parts are dwells.

    Past 120 patrols the zigzags could not be told apart, so each patrol's lap time is drawn.
    Tours have no one line to draw along, so they get their `timeline`.
    """
    plan, ax = _style.plan_of(result), _style.axes_for(ax)
    if not isinstance(plan, Plan):
        return timeline(plan, ax)
    positions = _style.position_axis(ax, plan.problem)
    zigzag = len(plan) <= _MAX_ZIGZAGS
    longest = float(plan.lap_times.max()) or float(np.median(plan.problem.periods))
    horizon = longest * (2 if zigzag else 1.05)
    size, unit = _style.time_unit(plan.problem, horizon)

    for label, colour, chosen in sensor_groups(plan):
        if zigzag:
            x, time = _style.polylines(
                [_zigzag(plan, index, positions, horizon) for index in chosen]
            )
            ax.plot(
                x, time / size, color=colour, label=label, linewidth=1.5 if len(plan) < 40 else 0.8
            )
        else:
            middles = (positions[plan.firsts[chosen]] + positions[plan.lasts[chosen]]) / 2
            _dots(ax, middles, plan.lap_times[chosen] / size, len(plan), colour, label)
    if zigzag:
        late = plan.lateness > 0
        for chosen_pois, colour, marker, label in (
            (~late, GREY, "|", "POI"),
            (late, LATE, "^", "late POI"),
        ):
            # One mark for each place that the eye can tell apart.
            grain = float(np.ptp(positions)) / _style.MANY or 1.0
            x = positions[chosen_pois][
                np.unique(positions[chosen_pois] // grain, return_index=True)[1]
            ]
            if x.size:
                ax.plot(
                    x,
                    0 * x,
                    marker,
                    color=colour,
                    label=label,
                    clip_on=False,
                    markersize=6,
                    zorder=3,
                )
        _name_pois(ax, plan, positions)
    ax.set_ylim(0, horizon / size)
    ax.set_ylabel(("Time" if zigzag else "Lap time of each patrol") + unit)
    _style.legend(ax)
    return ax


def gaps(result: AnyPlan | AnyResult, ax: "Axes | None" = None) -> "Axes":
    """Each POI's wait between visits against its period. Late POIs are vermilion triangles."""
    plan, ax = _style.plan_of(result), _style.axes_for(ax)
    problem = plan.problem
    if isinstance(plan, Plan):
        positions, waits = _style.position_axis(ax, plan.problem), plan.gaps
    else:
        positions, waits = np.argsort(plan._tours.stops).astype(float) + 1, plan.waits
        ax.set_xlabel("POIs in flying order, tour after tour")
        ax.locator_params(axis="x", integer=True)
    # A few POIs that hardly need visiting must not flatten the rest.
    top = max(float(waits.max()), float(np.quantile(problem.periods, 0.9, method="lower")))
    size, unit = _style.time_unit(problem, top)
    count, late = len(problem), plan.lateness > 0
    periods, waits = problem.periods / size, waits / size

    if np.ptp(periods) == 0:
        ax.axhline(periods[0], color="black", linewidth=1, linestyle="--", label="period", zorder=4)
    else:
        colour = "black" if count <= _style.MANY else "#cccccc"
        _dots(ax, positions, periods, count, colour, "period", "_")
    _dots(ax, positions[~late], waits[~late], count, COLOURS[0], "on time")
    if count <= _style.MANY // 5:
        ax.vlines(positions[late], periods[late], waits[late], color=LATE, linewidth=0.8)
    # A handful of late POIs stay large among a multitude.
    _dots(
        ax,
        positions[late],
        waits[late],
        int(late.sum()),
        LATE,
        f"late ({late.sum():,})",
        "^",
    )
    ax.set_ylim(0, 1.08 * top / size)
    ax.set_ylabel(f"Wait between visits{unit}")
    _style.legend(ax)
    return ax


def _dots(
    ax: "Axes", x: Floats, y: Floats, crowd: int, colour: str, label: str, marker: str = "o"
) -> None:
    if x.size:
        many = crowd > _style.MANY
        size = float(np.clip(45 / np.sqrt(crowd), 1, 6)) * (1.8 if marker == "_" else 1)
        ax.plot(
            x, y, marker, color=colour, label=label, markersize=size, rasterized=many,
            clip_on=marker == "_",
            markeredgewidth=1 if marker == "_" else 0, alpha=float(np.clip(20_000 / crowd, 0.2, 1)),
        )  # fmt: skip


def _zigzag(plan: Plan, index: int, positions: Floats, horizon: float) -> Floats:
    """The corners of one sensor's way through time."""
    kind, first, last = plan[index]
    lap, problem = float(plan.lap_times[index]), plan.problem
    if lap == 0:
        return np.array([[positions[first], 0], [positions[first], horizon]])
    inner = first + 1 + np.flatnonzero(problem.dwells[first + 1 : last])
    stops = np.concatenate([[first], inner, [last], inner[::-1], [first]]).astype(int)
    legs = np.abs(np.diff(problem.positions[stops])) / problem.fleet[kind].speed
    times = np.cumsum(np.column_stack([problem.dwells[stops[:-1]], legs]))
    places = positions[stops].repeat(2)[1:-1]
    if len(inner) > 100:  # Too many dwells to see: keep an even sample, and the turns.
        kept = np.union1d(
            np.arange(0, len(times), len(inner) // 50), [2 * len(inner) + 1, len(times) - 1]
        )
        times, places = times[kept], places[kept]
    laps = int(min(horizon / lap, _MAX_LAPS)) + 1
    pace = max(lap, horizon / laps) / lap  # A very short lap is a solid band at any pace.
    all_times = pace * (times + lap * np.arange(laps)[:, None]).ravel()
    return np.column_stack([np.r_[places[0], np.tile(places, laps)], np.r_[0, all_times]])


def _name_pois(ax: "Axes", plan: Plan, positions: Floats) -> None:
    if plan.problem.names is None or len(positions) > _MAX_NAMED:
        return
    room, latest = np.ptp(positions) / 50, -np.inf
    for poi, position in enumerate(positions.tolist()):
        if position > latest + room:
            latest = position
            ax.annotate(
                printable(poi_label(plan.problem, poi), 24), (position, 0), (0, 8),
                textcoords="offset points", rotation=90, ha="center", va="bottom", fontsize="small",
                parse_math=False, usetex=False,
                bbox={"facecolor": "white", "edgecolor": "none", "pad": 1, "alpha": 0.8},
            )  # fmt: skip
