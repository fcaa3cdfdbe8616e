"""The rota of each sensor: when it flies, when it charges, and when it rests."""

from typing import TYPE_CHECKING

import numpy as np

from .._generic import AnyPlan
from .._lib.text import printable
from ..errors import InputError
from ..model.timetable import Timetable
from ..planning.result import AnyResult
from ..report import base_names, tour_colours
from . import _style

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_MOST_ROWS = 40
_MOST_BARS = 6000  # In all; more could not be told apart.
_MOST_NAMED = 16
_CHARGING = "#d9d9d9"


def timeline(result: AnyPlan | AnyResult, ax: "Axes | None" = None) -> "Axes":
    """Draw the rota of a plan of tours, with a row for each sensor.

    Flying is in colour and charging in grey. With many sensors, each team is shown by its first.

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

    Raises
    ------
    InputError
        If the plan is for a path; `patrols` draws those.
    """
    plan, ax = _style.plan_of(result), _style.axes_for(ax)
    rota = plan.schedule(rest=True)
    if rota.shuttles:
        raise InputError("a timeline is for tours; for a path, draw its patrols")
    shows_teams = rota.tours.sensors.sum() <= _MOST_ROWS
    shown = min(len(plan), 10 * _MOST_ROWS)
    teams = rota.tours.sensors[:shown] if shows_teams else np.ones(shown, int)
    first_rows, colours = np.cumsum(teams) - teams, tour_colours(len(plan))
    horizon = _horizon(rota) or float(np.median(plan.problem.periods))
    size, unit = _style.time_unit(plan.problem, horizon)
    # What was launched before time 0 may still be flying or charging.
    sorties, times, members = rota.launches_between(-min(rota.busy.max(), horizon), horizon)
    tours = rota.tour_of_sorties[sorties]
    for tour in range(shown):
        for member in range(teams[tour]):
            own, span = (
                (tours == tour) & (members == member),
                (first_rows[tour] + member - 0.38, 0.76),
            )
            busy, flying = (
                np.column_stack([times[own], lengths[sorties[own]]]) / size
                for lengths in (rota.busy, rota.durations)
            )
            if rota.tours.bases[tour] >= 0:
                ax.broken_barh(busy.tolist(), span, color=_CHARGING, linewidth=0)
            elif rota.laps[tour] == 0:
                flying = np.array([[0, horizon / size]])
            # A rim in its own colour keeps a short flight in a long week from vanishing.
            rim = colours[tour] if rota.durations.max() < horizon / 100 else "white"
            ax.broken_barh(
                flying.tolist(), span, facecolor=colours[tour], edgecolor=rim, linewidth=0.6
            )

    labelled, names = (
        range(0, shown, shown // _MOST_NAMED + 1),
        base_names(plan.problem, rota.bases),
    )
    sites = [printable(names.get(rota.tours.bases[at], ""), 16) for at in labelled]
    labels = [f"{at + 1}: {site}".rstrip(": ") for at, site in zip(labelled, sites, strict=True)]
    ax.set_yticks(first_rows[labelled], labels, parse_math=False, usetex=False)
    whole = "" if shown == len(plan) else f", {shown} of {len(plan):,}"
    ax.set_ylabel("Sensors, by tour" if shows_teams else f"Each tour's first sensor{whole}")
    ax.set(xlim=(0, horizon / size), ylim=(teams.sum() - 0.4, -0.6), xlabel=f"Time{unit}")
    ax.plot([], [], "s", color=colours[0], label="flying, in its tour's colour")
    if len(rota.bases):
        ax.plot([], [], "s", color=_CHARGING, label="charging")
    _style.finish(ax, _style.title_of(plan))
    return ax


def _horizon(rota: Timetable) -> float:
    """Until every sensor has flown all its sorties, or as far as there is room for."""
    launches = rota.launches
    teams = rota.tours.sensors[rota.tour_of_sorties[launches.sorties]]
    horizon = float((launches.intervals * np.where(launches.steps > 1, 1, teams)).max())
    return horizon * min(1, max(_MOST_BARS, len(rota)) / max(rota.count_between(0, horizon), 1))
