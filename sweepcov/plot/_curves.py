"""Cost against time, and cost against the number of sensors."""

from collections.abc import Iterable
from itertools import cycle
from typing import TYPE_CHECKING, Any

import numpy as np

from .._generic import AnyProblem
from .._lib.text import significant
from .._lib.types import Floats
from ..planning.result import AnyResult, Result
from ..planning.sizing import Sizing
from ..report import COLOURS, GREY, LATE, bound_text, sensor_label
from . import _style

if TYPE_CHECKING:
    from matplotlib.axes import Axes


def convergence(results: AnyResult | Iterable[AnyResult], ax: "Axes | None" = None) -> "Axes":
    """Draw each run's best cost over time, down to the best proved bound.

    Parameters
    ----------
    results
        One result, or several for the same problem.
    ax
        The matplotlib axes to draw on; by default, those of a new figure.

    Returns
    -------
    matplotlib.axes.Axes
        The axes that were drawn on.
    """
    ax = _style.axes_for(ax)
    runs = [results] if isinstance(results, Result) else list(results)
    shown = [np.empty(0)]
    for run, colour, marker in zip(runs, cycle(COLOURS), cycle("osD^vP")):
        times, costs, bounds = np.array([*run.history, (run.runtime, run.cost, run.lower_bound)]).T
        found, proved = np.isfinite(costs), np.isfinite(bounds) & (bounds > 0)
        if found.any():
            ax.step(
                times[found], costs[found], where="post", color=colour, marker=marker,
                markevery=[-1], label=f" {run.method}",  # The space keeps a leading "_" shown.
            )  # fmt: skip
        if len(runs) == 1 and proved.any():
            ax.step(
                times[proved],
                bounds[proved],
                "--",
                where="post",
                color=GREY,
                label="lower bound",
            )
            shown.append(bounds[proved])
        shown.append(costs[found])
    bound = max((run.lower_bound for run in runs), default=0)
    if len(runs) > 1 and 0 < bound < np.inf:
        ax.axhline(bound, color=GREY, linestyle="--", linewidth=1, label="proved bound")
    if all(run.runtime > 0 for run in runs):
        ax.set_xscale("log")
    _cost_axis(ax, np.concatenate(shown))
    ax.set_xlabel("Time since the start (s)")
    least = min((run.cost for run in runs), default=np.inf)
    title = f"Best cost {significant(least)}" if least < np.inf else "No plan was found"
    if 0 < bound < np.inf:
        title += f"; no plan costs under {bound_text(bound)}"
    _style.finish(ax, title, most_columns=6)
    return ax


def sizing(sizing: Sizing[AnyProblem], ax: "Axes | None" = None) -> "Axes":
    """Draw the cost and the worst lateness for each count of a sensor type.

    The fewest sensors that keep all on time are marked.

    Parameters
    ----------
    sizing
        What `size_fleet` returned.
    ax
        The matplotlib axes to draw on; by default, those of a new figure.

    Returns
    -------
    matplotlib.axes.Axes
        The axes that were drawn on.
    """
    ax = _style.axes_for(ax)
    planned = [size for size in sizing.sizes if size.late_pois is not None]
    counts, costs, late = (
        np.array([(s.available, s.cost, s.late_pois) for s in planned]).reshape(-1, 3).T
    )
    ax.plot(counts, costs, color=GREY, linewidth=1)
    for chosen, marker, colour, label in (
        (late > 0, "^", LATE, "some POIs late"),
        (late == 0, "o", COLOURS[0], "all on time"),
    ):
        if chosen.any():
            ax.plot(counts[chosen], costs[chosen], marker, color=colour, label=label)
    if none := [size.available for size in sizing.sizes if size.late_pois is None]:
        ax.plot(
            none,
            [0.97] * len(none),
            "x",
            color="black",
            label="no plan",
            transform=ax.get_xaxis_transform(),
        )
    fewest = sizing.fewest_on_time
    worst = np.array([size.worst_lateness for size in planned], float)
    unit_size, unit = _style.time_unit(sizing.problem, float(worst.max(initial=0)))
    style: dict[str, Any] = {"color": COLOURS[1], "linestyle": ":", "marker": "."}
    right = ax.twinx()
    right.plot(counts, worst / unit_size, label="worst lateness", clip_on=False, **style)
    right.set_ylabel(f"Worst lateness{unit}", color=COLOURS[1])
    right.set_ylim(bottom=0)
    right.spines["top"].set_visible(False)
    ax.plot([], [], label="worst lateness (right)", **style)
    ax.axvline(
        fewest, color="black", linestyle="--", linewidth=1, label=f"fewest on time: {fewest:,}"
    )
    _cost_axis(ax, costs)
    ax.locator_params(axis="x", integer=True)
    label = sensor_label(sizing.problem, sizing.sensor_type)
    ax.set_xlabel(f"Sensors available of type {label}", parse_math=False, usetex=False)
    hedge = "" if sizing.proved else ", though fewer might"
    _style.finish(ax, f"With {fewest:,} of type {label}, every POI can be on time{hedge}")
    return ax


def _cost_axis(ax: "Axes", costs: Floats) -> None:
    if costs.size and costs.max() > 10 * costs.min() > 0:
        ax.set_yscale("log")
    ax.set_ylabel("Cost")
