"""A mission as QGroundControl saves it."""

import json

import numpy as np

from ....flying import Mission
from ..._source import Notify
from .._request import Request
from ._fence import Fence, fence_notices, fence_of
from ._format import Format
from ._mavlink import LOITER, Item, fit, items_of, mention_returns


def _encode(
    missions: list[Mission], returns: list[float], request: Request, notify: Notify
) -> list[bytes]:
    fences = [*map(fence_of, missions)]
    for notice in fence_notices(missions, fences):
        notify(notice)
    mention_returns(returns, notify)
    return [_document(*each, request) for each in zip(missions, fences, strict=True)]


def _document(mission: Mission, fence: Fence, request: Request) -> bytes:
    longitude, latitude = mission.track[0].round(8).tolist()
    items = [
        {
            "type": "SimpleItem",
            "autoContinue": True,
            "command": item.command,
            "doJumpId": number,
            "frame": item.frame,
            "params": [*item.parameters, _yaw(item), *item.last_three],
        }
        | (
            {"Altitude": item.place[2], "AltitudeMode": 1, "AMSLAltAboveTerrain": None}
            if item.place
            else {}
        )
        for number, item in enumerate(items_of(mission, request), 1)
    ]
    document = {
        "fileType": "Plan",
        "version": 1,
        "groundStation": "sweepcov",
        "mission": {
            "version": 2,
            "firmwareType": 0,  # Generic.
            "vehicleType": 2,  # A quadrotor, as holds and tight turns need.
            "globalPlanAltitudeMode": 1,
            "cruiseSpeed": mission.speed,
            "hoverSpeed": mission.speed,
            "plannedHomePosition": [latitude, longitude, 0],
            "items": items,
        },
        "geoFence": _geofence(fence),
        "rallyPoints": {"version": 2, "points": []},
    }
    return (json.dumps(document, indent=2, allow_nan=False) + "\n").encode()


def _geofence(fence: Fence) -> dict[str, object]:
    circles, polygons = [], []
    for corners, keeps_in, radius in fence.shapes:
        east, north = corners.T
        places = np.column_stack([north, (east + 180) % 360 - 180]).round(8).tolist()
        shared = {"version": 1, "inclusion": keeps_in}
        if radius is None:
            polygons.append(shared | {"polygon": places})
        else:
            circles.append(shared | {"circle": {"center": places[0], "radius": radius}})
    return {"version": 2, "circles": circles, "polygons": polygons}


def _yaw(item: Item) -> float | None:
    """A null leaves the heading to the autopilot, but older ArduPilot refuses one in a loiter."""
    return 0 if item.place is None or item.command == LOITER else None


QGROUNDCONTROL = Format(fit, _encode)
