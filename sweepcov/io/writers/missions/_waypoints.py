"""A mission as Mission Planner saves it: QGC WPL 110."""

from ....flying import Mission
from ..._source import Notify
from .._request import Request
from ._format import Format
from ._mavlink import ABSOLUTE_FRAME, WAYPOINT, fit, items_of, mention_returns


def _encode(
    missions: list[Mission], returns: list[float], request: Request, notify: Notify
) -> list[bytes]:
    mention_returns(returns, notify)
    return [_text(mission, request) for mission in missions]


def _text(mission: Mission, request: Request) -> bytes:
    longitude, latitude = mission.track[0].tolist()
    home = (0, 1, ABSOLUTE_FRAME, WAYPOINT, 0, 0, 0, 0, latitude, longitude, 0, 1)
    lines = ["QGC WPL 110", "\t".join(map(_plain, home))]
    for number, item in enumerate(items_of(mission, request), 1):
        row = (
            number,
            0,
            item.frame,
            item.command,
            *item.parameters,
            0,
            *item.last_three,
            1,
        )
        lines.append("\t".join(map(_plain, row)))
    return ("\n".join(lines) + "\n").encode()


def _plain(value: float) -> str:
    return f"{value:.8f}".rstrip("0").rstrip(".")


WAYPOINTS = Format(fit, _encode)
