"""What the pictures share: axes, colours, units and legends."""

from typing import TYPE_CHECKING

import numpy as np

from .._generic import AnyPlan, AnyProblem
from .._lib.text import significant
from .._lib.types import Floats
from ..errors import InputError, import_extra
from ..model.survey import METRES
from ..path.problem import Problem
from ..planning.result import AnyResult, Result
from ..report import answer
from ._fonts import add_fallbacks

if TYPE_CHECKING:
    from matplotlib.axes import Axes

MANY = 2000  # Past this many marks, draw them small, and as an image inside vector formats.


def axes_for(ax: "Axes | None") -> "Axes":
    if ax is None:
        pyplot = import_extra("matplotlib.pyplot", "plot", "Drawing a picture")
        ax = pyplot.figure(figsize=(9, 4.5), layout="constrained").add_subplot()
    assert ax is not None
    ax.spines[["top", "right"]].set_visible(False)
    return ax


def plan_of(result: AnyPlan | AnyResult) -> AnyPlan:
    plan = result.plan if isinstance(result, Result) else result
    if plan is None:
        raise InputError("there is no plan to draw")
    return plan


def position_axis(ax: "Axes", problem: Problem) -> Floats:
    """Label the x axis, and return the positions in its unit."""
    unit = problem.survey.unit
    ax.set_xlabel("Position" + (f" ({unit})" if unit else ""))
    ax.ticklabel_format(axis="x", useOffset=False, scilimits=(-4, 9))
    return problem.positions / METRES[unit or "m"]


def time_unit(problem: AnyProblem, longest: float) -> tuple[float, str]:
    """A unit that suits times up to `longest`: its size, and its suffix for a label."""
    if problem.survey.unit is None:
        return 1.0, ""
    for size, name in ((86400.0, "d"), (3600.0, "h"), (60.0, "min")):
        if longest >= 3 * size:
            return size, f" ({name})"
    return 1.0, " (s)"


def polylines(lines: list[Floats]) -> Floats:
    """Many lines as the x and y of one, with breaks between them."""
    pause = np.full((1, 2), np.nan)
    return np.vstack([part for line in lines for part in (line, pause)]).T


def title_of(plan: AnyPlan) -> str:
    return f"{answer(plan)}; cost {significant(plan.cost)}"


def finish(ax: "Axes", title: str, most_columns: int = 5) -> None:
    """A title, and under it a legend in rows, in which a user's "$" stays a dollar sign."""
    entries = len(ax.get_legend_handles_labels()[0])
    width = ax.bbox.width / ax.figure.dpi
    columns = min(entries, most_columns, max(int(width / 1.2), 1))
    rows = -(-entries // max(columns, 1))
    ax.set_title(title, pad=6 + 14 * rows, fontsize="medium", parse_math=False, usetex=False)
    if columns:
        drawn = ax.legend(
            loc="lower left",
            bbox_to_anchor=(0, 1),
            ncols=columns,
            frameon=False,
            borderaxespad=0.2,
            columnspacing=1,
            handlelength=1.2,
            fontsize="small",
        )
        for text in drawn.get_texts():
            text.set(parse_math=False, usetex=False)
        for handle in drawn.get_lines():
            handle.set(markersize=6, linewidth=2, alpha=1)
    add_fallbacks(ax)
