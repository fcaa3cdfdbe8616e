"""The POIs' waits against their periods."""

from typing import TYPE_CHECKING

import numpy as np

from .._generic import AnyPlan
from .._lib.types import Floats
from ..model.survey import METRES
from ..path.plan import Plan
from ..planning.result import AnyResult
from ..report import COLOURS, LATE, has_spans, lengths_of
from . import _style

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_MOST_DOTS = 400
_STRETCHES = 50
_LEAST_A_STRETCH = 15  # POIs, on average.


def gaps(result: AnyPlan | AnyResult, ax: "Axes | None" = None) -> "Axes":
    """Draw each POI's wait between visits against its period.

    Late POIs are vermilion triangles. Past 400 POIs, each stretch is summed up by its median and
    its worst wait, over the period.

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
    if isinstance(plan, Plan):
        positions = _style.position_axis(ax, plan.problem)
    elif has_spans(plan.problem):
        order, unit = plan.schedule().tours.first_visits().stops, plan.problem.survey.unit
        flown = np.cumsum(lengths_of(plan.problem)[order])
        positions = flown[np.argsort(order)] / METRES[unit or "m"]
        ax.set_xlabel(f"Line in flying order, tour after tour{f' ({unit})' if unit else ''}")
    else:
        positions = np.argsort(plan.schedule().tours.first_visits().stops).astype(float) + 1
        ax.set_xlabel("POIs in flying order, tour after tour")
        ax.locator_params(axis="x", integer=True)
    (_draw_each if len(positions) <= _MOST_DOTS else _draw_stretches)(ax, plan, positions)
    _style.finish(ax, _style.title_of(plan))
    return ax


def _draw_each(ax: "Axes", plan: AnyPlan, positions: Floats) -> None:
    problem, late = plan.problem, plan.lateness > 0
    # A few POIs that hardly need visiting must not flatten the rest.
    top = max(
        float(plan.schedule().waits.max()), float(np.quantile(problem.periods, 0.9, method="lower"))
    )
    size, unit = _style.time_unit(problem, top)
    periods, waits = problem.periods / size, plan.schedule().waits / size
    dot = float(np.clip(55 / np.sqrt(len(problem)), 1, 6))
    if np.ptp(periods) == 0:
        ax.axhline(periods[0], color="black", linewidth=1, linestyle="--", label="period", zorder=4)
    else:
        ax.plot(positions, periods, "_", color="black", markersize=1.8 * dot, label="period")
    ax.vlines(positions[late], periods[late], waits[late], color=LATE, linewidth=0.8)
    kinds = (~late, "o", COLOURS[0], "on time"), (late, "^", LATE, f"late ({late.sum():,})")
    for pois, marker, colour, label in kinds:
        if pois.any():
            ax.plot(
                positions[pois], waits[pois], marker, color=colour, label=label, markersize=dot,
                markeredgewidth=0, clip_on=False,
            )  # fmt: skip
    ax.set_ylim(0, 1.08 * top / size)
    ax.set_ylabel(f"Wait between visits{unit}")


def _draw_stretches(ax: "Axes", plan: AnyPlan, positions: Floats) -> None:
    shares = 100 * plan.schedule().waits / plan.problem.periods
    edges = np.histogram_bin_edges(positions, min(_STRETCHES, len(positions) // _LEAST_A_STRETCH))
    order = np.argsort(positions, kind="stable")
    groups = np.split(shares[order], np.searchsorted(positions[order], edges[1:-1]))
    low, median, high, worst = np.transpose(
        [np.quantile(own, [0.25, 0.5, 0.75, 1]) if len(own) else [np.nan] * 4 for own in groups]
    )
    middles, is_late = (edges[:-1] + edges[1:]) / 2, worst > 100 * (1 + 1e-9)
    ax.axhline(100, color="black", linewidth=1, linestyle="--", label="period")
    ax.plot(middles, median, color=COLOURS[0], label="median wait")
    ax.fill_between(middles, low, high, color=COLOURS[0], alpha=0.2, lw=0, label="middle half")
    kinds = (~is_late, "o", COLOURS[0], "worst, on time"), (is_late, "^", LATE, "worst, late")
    for chosen, marker, colour, label in kinds:
        if np.isfinite(worst[chosen]).any():
            ax.plot(middles[chosen], worst[chosen], marker, color=colour, label=label, markersize=4)
    ax.set_ylim(0, 1.08 * max(100, float(shares.max())))
    ax.set_ylabel("Wait, as % of period")
