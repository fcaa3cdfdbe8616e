"""The plan on the ground."""

from collections.abc import Callable
from typing import TYPE_CHECKING, Any

import numpy as np

from .._generic import AnyPlan, AnyProblem
from .._lib.text import counted, printable
from .._lib.types import Flags, Floats, Ints
from ..geo import OpenGround, oriented
from ..model.survey import METRES
from ..planning.result import AnyResult
from ..report import (
    LATE,
    ZONE,
    base_names,
    colours_of,
    coordinates_of,
    lengths_of,
    shaded_groups,
    tour_colours,
)
from . import _style
from ._placing import Labeller

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_MAX_NUMBERED = 30
_MAX_NAMED = 12
_MAX_LATE = 40
_UNFLOWN = "#bbbbbb"


def route_map(result: AnyPlan | AnyResult, ax: "Axes | None" = None) -> "Axes":
    """Draw the patrols or tours on the ground, with sites and late POIs.

    They are numbered as in the exports.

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
    plan = _style.plan_of(result)
    check_mappable(plan.problem)
    ax = _style.axes_for(ax)
    ax.margins(0.08)
    ax.locator_params(axis="x", nbins=max(int(ax.bbox.width / ax.figure.dpi), 3))
    if plan.schedule().shuttles:
        _draw_patrols(ax, plan)
    else:
        _draw_tours(ax, plan)
    _style.finish(ax, _style.title_of(plan))
    return ax


def is_mappable(problem: AnyProblem) -> bool:
    ground = problem._ground()
    return ground.coordinates is not None or isinstance(ground, OpenGround)


def tallness(problem: AnyProblem) -> float:
    """The map's height over its width."""
    check_mappable(problem)
    ground = problem._ground()
    if ground.coordinates is None:
        assert ground.points is not None
        width, height = np.ptp(ground.points, axis=0)
    else:
        route = problem.survey.route
        longitudes, latitudes = (ground.coordinates if route is None else route).T[:2]
        width = np.ptp((longitudes - longitudes[0] + 180) % 360) * np.cos(np.radians(latitudes[0]))
        height = np.ptp(latitudes)
    return float(height / max(width, 1e-3 * height)) if height else 0.0


def check_mappable(problem: AnyProblem) -> None:
    if not is_mappable(problem):
        coordinates_of(problem, "A map")


def _in_degrees(ax: "Axes", reference: Floats) -> Callable[[Floats], Floats]:
    """Set the axes up about this place, and return what puts others on them."""
    ax.set_aspect(1 / max(np.cos(np.radians(reference[1])), 0.01), adjustable="datalim")
    ax.set(xlabel="Longitude (°)", ylabel="Latitude (°)")
    ax.ticklabel_format(useOffset=False)
    ax.xaxis.set_major_formatter(lambda value, _: f"{round((value + 180) % 360 - 180, 6):.9g}")

    def unwrapped(places: Floats) -> Floats:
        longitudes = reference[0] + (places[:, 0] - reference[0] + 180) % 360 - 180
        return np.column_stack([longitudes, places[:, 1]])

    return unwrapped


def _in_units(ax: "Axes", unit: str | None) -> Callable[[Floats], Floats]:
    suffix = f" ({unit})" if unit else ""
    ax.set(xlabel=f"x{suffix}", ylabel=f"y{suffix}")
    ax.set_aspect(1, adjustable="datalim")
    return lambda points: points / METRES[unit or "m"]


def _draw_patrols(ax: "Axes", plan: AnyPlan) -> None:
    schedule, pois = plan.schedule(), plan.problem.survey.coordinates
    places = schedule.ground.coordinates
    assert places is not None and pois is not None
    whole = schedule.ground.outline(places)
    unwrapped = _in_degrees(ax, whole[len(whole) // 2])
    pois, whole, many = unwrapped(pois), unwrapped(whole), len(pois) > _style.MANY
    ax.plot(*whole.T, color=_UNFLOWN, linewidth=0.8)
    lines = [unwrapped(places[way.places]) for way in schedule.ways()]
    for label, colour, chosen in shaded_groups(plan):
        x, y = _style.polylines([lines[index] for index in chosen])
        ax.plot(
            x, y, color=colour, label=label, linewidth=3, solid_capstyle="butt", rasterized=many
        )
    _mark_pois(ax, pois, plan.lateness > 0)
    if len(plan) <= _MAX_NUMBERED:
        labeller = Labeller(ax, [whole], pois)
        for number, (line, colour) in enumerate(zip(lines, colours_of(plan), strict=True), 1):
            middle = (line[len(line) // 2] + line[(len(line) - 1) // 2]) / 2
            labeller.add(str(number), middle, bbox=_ring(colour))


def _draw_tours(ax: "Axes", plan: AnyPlan) -> None:
    problem, schedule = plan.problem, plan.schedule()
    ground = schedule.ground
    if (places := ground.coordinates) is not None:
        placed = _in_degrees(ax, places[ground.pois[len(problem) // 2]])
    else:
        assert ground.points is not None
        places, placed = ground.points, _in_units(ax, problem.survey.unit)
    places = placed(places)
    many = len(places) > 10 * _style.MANY
    drawn = []
    if len(network := ground.outline(places)):
        drawn.append(network)
        ax.plot(*network.T, color=_UNFLOWN, linewidth=0.6, rasterized=many)

    lines: list[list[Floats]] = [[] for _ in range(len(plan))]
    transits: list[list[Floats]] = [[] for _ in range(len(plan))]
    pois, is_point = places[ground.pois], lengths_of(problem) == 0
    for way in schedule.ways():
        if is_point.all():
            lines[way.tour].append(places[way.places])
        else:
            lines[way.tour] += [places[own] for own in way.stretches(on_line=True)]
            transits[way.tour] += [places[own] for own in way.stretches(on_line=False)]
    colours, tour_of = tour_colours(len(plan)), schedule.tour_of_pois
    width = float(np.clip((30 if is_point.all() else 60) / np.sqrt(len(problem)), 0.5, 2))
    # Tours share lines, so the longest go underneath, and each colours its own POIs on top.
    for tour in np.argsort(-plan.lengths, kind="stable").tolist():
        style = {"color": colours[tour], "rasterized": many}
        if lines[tour]:
            ax.plot(*_style.polylines(lines[tour]), lw=width, gid=f"tour-{tour + 1}", **style)
        if transits[tour]:
            ax.plot(*_style.polylines(transits[tour]), "--", lw=0.4 * width, zorder=1.9, **style)
    x, y = pois[is_point].T
    ax.scatter(
        x, y, s=(2.2 * width) ** 2, c=np.array(colours)[tour_of[is_point]],
        linewidths=0, zorder=2.5, rasterized=many,
    )  # fmt: skip
    _draw_zones(ax, [[placed(ring) for ring in zone] for zone in schedule.zones])
    _mark_late(ax, pois[plan.lateness > 0], "late POI" if is_point.all() else "late")
    if unreached := [
        (at.longitude, at.latitude) for at in problem.survey.unreached if at.latitude is not None
    ]:
        ax.plot(*placed(np.array(unreached)).T, "x", color=LATE, label="not reached")
    _mark_bases(ax, schedule.tours.bases, places, colours)
    if len(plan) <= _MAX_NUMBERED:
        labeller = Labeller(ax, drawn or [line for own in lines for line in own], pois)
        if len(schedule.bases) <= _MAX_NAMED:
            for base, name in base_names(problem, np.sort(schedule.bases)).items():
                labeller.add(printable(name, 24), places[base])
        for tour, (colour, base) in enumerate(zip(colours, schedule.tours.bases, strict=True)):
            place = _clear_of(pois[tour_of == tour], None if base < 0 else places[base])
            labeller.add(str(tour + 1), place, bbox=_ring(colour))
    if is_point.all():
        ax.plot([], [], "o-", color=colours[0], label=f"{counted(len(plan), 'tour')} and POIs")
    else:
        ax.plot([], [], color="black", label="inspection")
        ax.plot([], [], linestyle=(0, (1.5, 1)), color="black", label="transit")


def _draw_zones(ax: "Axes", zones: list[list[Floats]]) -> None:
    """They do not widen the view, as one may be far larger than the plan."""
    from matplotlib.patches import PathPatch
    from matplotlib.path import Path

    style: dict[str, Any] = {"facecolor": f"{ZONE}30", "edgecolor": ZONE, "linewidth": 0.6}
    for zone in zones:
        rings = [Path(ring, closed=True) for ring in oriented(zone)]
        ax.add_artist(PathPatch(Path.make_compound_path(*rings), zorder=1, gid="zone", **style))
    if zones:
        ax.fill([], [], label="zone", **style)


def _clear_of(pois: Floats, base: Floats | None) -> Floats:
    """One of a tour's POIs to put its number at: near their middle, but not under the base."""
    away = np.hypot(*(pois - (pois.mean(axis=0) if base is None else base)).T)
    return np.asarray(pois[np.argsort(away)[0 if base is None else 3 * len(pois) // 4]])


def _mark_bases(ax: "Axes", of_tours: Ints, places: Floats, colours: list[str]) -> None:
    bases, firsts = np.unique(of_tours, return_index=True)
    bases, firsts = bases[bases >= 0], firsts[bases >= 0]
    if len(bases) == 0:
        return
    size = float(np.clip(900 / len(bases), 12, 70))
    shades = np.array(colours)[firsts]
    x, y = places[bases].T
    ax.scatter(x, y, s=size, c=shades, marker="s", edgecolors="black", zorder=5, gid="bases")
    ax.plot([], [], "s", color="black", markerfacecolor="white", label=counted(len(bases), "site"))


def _mark_pois(ax: "Axes", pois: Floats, is_late: Flags) -> None:
    if len(pois) <= 150:
        ax.plot(
            *pois.T, "o", markerfacecolor="white", color="black", markersize=3,
            markeredgewidth=0.6, label="POI",
        )  # fmt: skip
    _mark_late(ax, pois[is_late], "late POI")


def _mark_late(ax: "Axes", late: Floats, label: str) -> None:
    """Of many, one in each square of a grid, so that the line still shows between them."""
    if not len(late):
        return
    size = 7.0
    if len(late) > _MAX_LATE:
        squares = late // (float(max(ax.dataLim.size)) / 45 or 1.0)
        size, label = 4.0, f"{label.replace('POI', 'POIs')} nearby"
        late = late[np.unique(squares, axis=0, return_index=True)[1]]
    ax.plot(*late.T, "^", color=LATE, markersize=size, markeredgewidth=0, label=label, zorder=3)


def _ring(colour: str) -> dict[str, str]:
    return {"boxstyle": "circle,pad=0.2", "facecolor": "white", "edgecolor": colour}
