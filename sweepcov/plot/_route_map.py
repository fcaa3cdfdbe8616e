"""The plan on the ground."""

from typing import TYPE_CHECKING

import numpy as np

from .._types import Floats
from ..plan import Plan
from ..report._ground import coordinates_of, tracks_of
from ..result import Result
from . import _style

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_MAX_NUMBERED = 30


def route_map(result: Plan | Result, ax: "Axes | None" = None) -> "Axes":
    """The patrols by longitude and latitude, numbered as in the exports, with late POIs marked."""
    plan = _style.plan_of(result)
    tracks = tracks_of(plan.problem, "A map")
    ax = _style.axes_for(ax)
    reference = tracks.places[len(tracks.places) // 2]

    def unwrapped(places: Floats) -> Floats:
        longitudes = reference[0] + (places[:, 0] - reference[0] + 180) % 360 - 180
        return np.column_stack([longitudes, places[:, 1]])

    pois = unwrapped(coordinates_of(plan.problem, "A map"))
    many = len(pois) > _style.MANY
    route = plan.problem.survey.route
    ax.plot(*unwrapped(tracks.places if route is None else route).T, color="#bbbbbb", linewidth=0.8)
    lines = [unwrapped(tracks.between(first, last)) for _, first, last in plan]
    for label, colour, chosen in _style.sensor_groups(plan):
        x, y = _style.polylines([lines[index] for index in chosen])
        ax.plot(
            x, y, color=colour, label=label, linewidth=3, solid_capstyle="butt", rasterized=many
        )
    if len(pois) <= 150:
        ax.plot(
            *pois.T,
            "o",
            markerfacecolor="white",
            color="black",
            markersize=3,
            markeredgewidth=0.6,
            label="POI",
        )
    if len(late := pois[plan.lateness > 0]):
        size = float(np.clip(60 / np.sqrt(len(late)), 1, 7))
        ax.plot(
            *late.T,
            "^",
            color=_style.LATE,
            markersize=size,
            markeredgewidth=0,
            label="late POI",
            rasterized=many,
        )
    if len(plan) <= _MAX_NUMBERED:
        for number, line in enumerate(lines, 1):
            middle = (line[len(line) // 2] + line[(len(line) - 1) // 2]) / 2
            ax.annotate(
                str(number), tuple(middle), (0, 11), textcoords="offset points", ha="center",
                va="center", fontsize="x-small",
                bbox={"boxstyle": "circle,pad=0.2", "facecolor": "white", "edgecolor": _style.GREY},
            )  # fmt: skip

    ax.set_aspect(1 / max(np.cos(np.radians(reference[1])), 0.01), adjustable="datalim")
    ax.margins(0.05, 0.1)
    ax.set(xlabel="Longitude (°)", ylabel="Latitude (°)")
    ax.ticklabel_format(useOffset=False)
    ax.xaxis.set_major_formatter(lambda value, _: f"{round((value + 180) % 360 - 180, 6):.9g}")
    _style.legend(ax)
    return ax
