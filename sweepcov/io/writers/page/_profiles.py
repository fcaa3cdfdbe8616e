"""The height profiles of missions over terrain, as the coordinates of small drawings."""

from typing import Any

import numpy as np

from ...._generic import AnyPlan
from ...._lib.text import duration, length_text
from ...._lib.types import Floats
from ....flying import Flying, Mission, missions_of, return_of, return_warnings

_MOST_SHOWN = 12
_WIDTH, _HEIGHT = 600, 140


def profiles_of(plan: AnyPlan, flying: Flying | None) -> tuple[dict[str, Any], list[str]]:
    """Of many missions, those with the most between their lowest ground and their highest.

    Also returns the warnings about the terrain.
    """
    if flying is None or flying.terrain is None:
        return {}, []
    missions = [each for each in missions_of(plan.schedule(), flying) if len(each.legs)]
    returns = [*map(return_of, missions)]
    hilliest = np.argsort([-np.ptp(each.heights) for each in missions], kind="stable")
    shown = [_drawing(missions[at], returns[at].height) for at in sorted(hilliest[:_MOST_SHOWN])]
    profiles = {"shown": shown, "total": len(missions), "width": _WIDTH, "height": _HEIGHT}
    return profiles, [*return_warnings(missions, returns)] if missions else []


def _drawing(mission: Mission, return_height: float) -> dict[str, str]:
    assert mission.profile is not None
    along, ground = mission.profile
    heights = ground[0] + mission.heights
    low, high = ground.min(), heights.max()
    clearances = np.interp(along, mission.distances, heights) - ground

    def points(x: Floats, y: Floats) -> str:
        across, up = _WIDTH * x / along[-1], _HEIGHT * (0.92 - 0.88 * (y - low) / (high - low))
        return " ".join(f"{one:.1f},{other:.1f}" for one, other in zip(across, up, strict=True))

    marks = np.linspace(0, along[-1], _WIDTH // 2 + 1)
    surface = points(marks, np.interp(marks, along, ground))
    return {
        "name": mission.name.capitalize(),
        "ground": f"0,{_HEIGHT} {surface} {_WIDTH},{_HEIGHT}",
        "flight": points(mission.distances, heights),
        "facts": (
            f"{length_text(along[-1])} in {duration(mission.with_whole_holds().planned_part)}. The "
            f"ground is at {low:,.0f} to {ground.max():,.0f} m, and the flight keeps "
            f"{clearances.min():,.0f} to {clearances.max():,.0f} m above it. Its return height "
            f"is {return_height:,.0f} m."
        ),
    }
