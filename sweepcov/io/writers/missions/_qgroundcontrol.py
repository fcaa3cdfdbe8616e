"""A mission as QGroundControl saves it."""

import json

from ._mavlink import Mission


def qgroundcontrol_bytes(mission: Mission) -> bytes:
    items = [
        {
            "type": "SimpleItem",
            "autoContinue": True,
            "command": item.command,
            "doJumpId": number,
            "frame": item.frame,
            # A null yaw leaves the heading to the autopilot.
            "params": [*item.parameters, *((None, *item.place) if item.place else (0, 0, 0, 0))],
        }
        | (
            {"Altitude": item.place[2], "AltitudeMode": 1, "AMSLAltAboveTerrain": None}
            if item.place
            else {}
        )
        for number, item in enumerate(mission.items, 1)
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
            "plannedHomePosition": [*mission.home, 0],
            "items": items,
        },
        "geoFence": {"version": 2, "circles": [], "polygons": []},
        "rallyPoints": {"version": 2, "points": []},
    }
    return (json.dumps(document, indent=2, allow_nan=False) + "\n").encode()
