"""A mission as DJI Pilot 2 and FlightHub 2 take it: WPML, in a .kmz."""

import io
import zipfile
from collections.abc import Iterator
from dataclasses import replace
from itertools import count
from typing import Any, NamedTuple

import numpy as np

from ...._lib.spelling import option
from ...._lib.text import duration, figure, printable
from ....errors import InputError
from ....flying import Mission
from ..._source import Notify
from .._request import Request
from ._aircraft import DJI_MODELS, DjiModel, checked_aircraft
from ._format import Format

_MOST_WAYPOINTS = 65_535
_SPEEDS = 1.0, 15.0
_CLOSEST = 0.6  # Metres between two waypoints.
_RISE = 2.0  # A route needs two waypoints, so a flight with one place climbs this far there.
_HOVER_A_LAP = 60.0  # Seconds, for a sensor that is parked: WPML cannot hover until called back.
_TURN = 2.0  # Metres before a waypoint, at most, at which a flight through it starts to turn.
_SAFE_TAKEOFF = 8, 20  # Metres. A dock takes 8 or more.
_RETURN_HEIGHTS = 20, 1500  # Metres.
_STOP = "toPointAndStopWithDiscontinuityCurvature"
_PASS = "toPointAndPassWithContinuityCurvature"
_HEADING = {
    "waypointHeadingMode": "followWayline",
    "waypointHeadingAngle": 0,
    "waypointPoiPoint": "0.000000,0.000000,0.000000",
    "waypointHeadingPathMode": "followBadArc",
}

Fields = dict[str, Any]


class _Waypoint(NamedTuple):
    """One waypoint of a DJI mission."""

    longitude: float
    latitude: float
    height: float
    hold: float
    turn: float  # 0 where it stops.
    is_poi: bool
    # Of the leg that leaves it.
    is_line: bool = False
    is_slow: bool = False


def _model(request: Request) -> DjiModel:
    if (model := checked_aircraft(request.aircraft)) is None:
        raise InputError(
            f"a .kmz is a DJI mission, and needs its aircraft, as in {option('aircraft', 'M30')}: "
            f"one of {', '.join(DJI_MODELS)}. For Google Earth, write a .kml"
        )
    return model


def _fit(missions: list[Mission], request: Request, notify: Notify) -> list[Mission]:
    if "_" in request.path.stem:
        notify(
            "Warning: DJI's demonstration server fails on a route with an underscore in its name, "
            f"and others may too. Name it {printable(request.path.name.replace('_', '-'))} instead."
        )
    missions = [mission.merged(_CLOSEST) for mission in missions]
    moving = [mission for mission in missions if not mission.is_parked]
    speeds = [speed for mission in moving for speed in np.unique(mission.speeds).tolist()]
    if outside := [speed for speed in speeds if not _SPEEDS[0] <= round(speed, 6) <= _SPEEDS[1]]:
        notify(
            f"Warning: a DJI route is flown at {_SPEEDS[0]:g} to {_SPEEDS[1]:g} m/s, so a speed of "
            f"{figure(outside[0], 2)} m/s is written as {np.clip(outside[0], *_SPEEDS):g} m/s."
        )
    if parked := [mission for mission in missions if mission.is_parked]:
        notify(
            f"Warning: a DJI route cannot hover until it is called back, so {parked[0].name}, "
            f"which is parked, hovers for {duration(_HOVER_A_LAP)} a lap."
        )
    for mission in missions:
        size = max(len(mission.track) - 1, 1)
        if size * (mission.laps or 1) >= _MOST_WAYPOINTS:
            most = (_MOST_WAYPOINTS - 1) // size
            raise InputError(
                f"no missions are written: {mission.name} has {size:,} waypoints a lap, and a DJI "
                f"route holds {_MOST_WAYPOINTS:,} with its laps written out. "
                + (f"Give {option('laps', most)} or fewer" if most else "Simplify the line")
            )
    return [
        replace(each, speed=_flyable(each.speed), line_speed=_flyable(each.line_speed))
        for each in missions
    ]


def _flyable(speed: float) -> float:
    return float(np.clip(speed, *_SPEEDS))


def _waypoints(mission: Mission) -> list[_Waypoint]:
    track, holds, laps = mission.track.round(8), mission.holds.copy(), mission.laps or 1
    altitude, is_poi = mission.flying.altitude, mission.is_poi
    if len(track) == 1:
        hold = _HOVER_A_LAP * laps if mission.is_parked else float(holds[0])
        first = _Waypoint(track[0, 0], track[0, 1], altitude, hold, 0, True)
        return [first, first._replace(height=altitude + _RISE, hold=0, is_poi=False)]
    if mission.laps is not None:
        holds[[0, -1]] = holds[0] + holds[-1]
        is_poi[[0, -1]] = is_poi[0] | is_poi[-1]
    # Two turns must fit on the leg between them.
    room = np.minimum(mission.legs, np.roll(mission.legs, 1)) / 3
    turns = np.where(mission.stops, 0, np.append(room, room[0]).clip(max=_TURN))
    legs = [
        np.append(own[:-1], own[0]) for own in (mission.is_line, mission.speeds < mission.speed)
    ]
    rows = np.column_stack([track, mission.heights, holds, turns, is_poi, *legs]).tolist()
    first, *lap = map(_Waypoint._make, rows)
    *middle, last = lap * laps
    return [first._replace(turn=0), *middle, last._replace(turn=0, is_line=False, is_slow=False)]


def _encode(
    missions: list[Mission], returns: list[float], request: Request, notify: Notify
) -> list[bytes]:
    if max(returns) > _RETURN_HEIGHTS[1]:
        notify(
            f"Warning: a safe return takes a height of up to {max(returns):,.0f} m, but a DJI "
            f"route holds at most {_RETURN_HEIGHTS[1]:,} m."
        )
    return [_archive(*each, request) for each in zip(missions, returns, strict=True)]


def _archive(mission: Mission, return_height: float, request: Request) -> bytes:
    waypoints, laps = _waypoints(mission), mission.laps or 1
    configuration = _configuration(mission, return_height, _model(request))
    template = {
        "templateType": "waypoint",
        "templateId": 0,
        "waylineCoordinateSysParam": {
            "coordinateMode": "WGS84",
            "heightMode": "relativeToStartPoint",
            "positioningType": "GPS",
        },
        "autoFlightSpeed": mission.speed,
        "globalHeight": mission.flying.altitude,
        "gimbalPitchMode": "manual",
        "globalWaypointHeadingParam": _HEADING,
        "globalWaypointTurnMode": _STOP,
        "globalUseStraightLine": 1,
    }
    waylines = {
        "templateId": 0,
        "executeHeightMode": "relativeToStartPoint",
        "waylineId": 0,
        "distance": float(mission.legs.sum()) * laps,
        "duration": waypoints[0].hold if mission.is_parked else mission.lap_time * laps,
        "autoFlightSpeed": mission.speed,
    }
    archive = io.BytesIO()
    with zipfile.ZipFile(archive, "w") as kmz:
        for name, folder in (("template.kml", template), ("waylines.wpml", waylines)):
            marks = _placemarks(mission, waypoints, request, is_template=folder is template)
            text = _document(configuration, _elements(folder) + "".join(marks))
            # With no date, the same plan gives the same bytes.
            kmz.writestr(zipfile.ZipInfo(f"wpmz/{name}"), text, zipfile.ZIP_DEFLATED)
    return archive.getvalue()


def _configuration(mission: Mission, return_height: float, model: DjiModel) -> Fields:
    return {
        "flyToWaylineMode": "safely",
        "finishAction": "goHome",
        "exitOnRCLost": "executeLostAction",
        "executeRCLostAction": "goBack",
        "takeOffSecurityHeight": float(np.clip(mission.flying.altitude, *_SAFE_TAKEOFF)),
        "globalTransitionalSpeed": mission.speed,
        "globalRTHHeight": float(np.clip(return_height, *_RETURN_HEIGHTS)),
        "droneInfo": {"droneEnumValue": model.drone, "droneSubEnumValue": model.subtype},
        "payloadInfo": {
            "payloadEnumValue": model.payload,
            "payloadSubEnumValue": 0,
            "payloadPositionIndex": 0,
        },
    }


def _placemarks(
    mission: Mission, waypoints: list[_Waypoint], request: Request, is_template: bool
) -> Iterator[str]:
    groups = count()
    for index, point in enumerate(waypoints):
        fields: Fields = {"index": index}
        speed = mission.line_speed if point.is_slow else mission.speed
        if is_template:
            is_level = point.height == mission.flying.altitude
            if not is_level:  # WPML then requires it, though the height mode decides what is flown.
                launch = 0.0 if mission.profile is None else float(mission.profile.ground[0])
                fields["ellipsoidHeight"] = launch + point.height
            fields |= {"height": point.height, "useGlobalHeight": int(is_level)}
            fields["useGlobalSpeed"] = int(speed == mission.speed)
            if speed != mission.speed:
                fields["waypointSpeed"] = speed
            fields |= {"useGlobalHeadingParam": 1, "useGlobalTurnParam": 0}
        else:
            fields |= {"executeHeight": point.height, "waypointSpeed": speed}
            fields |= {"waypointHeadingParam": _HEADING}
        fields["waypointTurnParam"] = {
            "waypointTurnMode": _PASS if point.turn else _STOP,
            "waypointTurnDampingDist": point.turn,
        }
        fields["useStraightLine"] = 1
        fields["actionGroup"] = []
        if actions := _actions(point, request, is_first=index == 0):
            fields["actionGroup"].append(_action_group(next(groups), index, index, actions))
        if request.photos and point.is_line and not (index and waypoints[index - 1].is_line):
            end = next(at for at in count(index) if not waypoints[at].is_line)
            group = _action_group(next(groups), index, end, {"takePhoto": _photo("line", request)})
            group["actionTrigger"] = {
                "actionTriggerType": "multipleDistance",
                "actionTriggerParam": request.between_photos,
            }
            fields["actionGroup"].append(group)
        place = f"<coordinates>{point.longitude:.8f},{point.latitude:.8f}</coordinates>"
        yield f"<Placemark>\n<Point>{place}</Point>\n{_elements(fields)}</Placemark>\n"


def _actions(point: _Waypoint, request: Request, is_first: bool) -> dict[str, Fields]:
    """What to do at a waypoint, in order, with each action's parameters."""
    actions: dict[str, Fields] = {}
    if request.photos and is_first:
        actions["gimbalRotate"] = {
            "gimbalHeadingYawBase": "north",
            "gimbalRotateMode": "absoluteAngle",
            "gimbalPitchRotateEnable": 1,
            "gimbalPitchRotateAngle": float(request.gimbal_pitch),
            "gimbalRollRotateEnable": 0,
            "gimbalRollRotateAngle": 0,
            "gimbalYawRotateEnable": 0,
            "gimbalYawRotateAngle": 0,
            "gimbalRotateTimeEnable": 0,
            "gimbalRotateTime": 0,
            "payloadPositionIndex": 0,
        }
    if request.photos and point.is_poi:
        actions["takePhoto"] = _photo("poi", request)
    if point.hold > 0:
        actions["hover"] = {"hoverTime": max(point.hold, 0.001)}
    return actions


def _photo(suffix: str, request: Request) -> Fields:
    return {
        "fileSuffix": suffix,
        "payloadPositionIndex": 0,
        "payloadLensIndex": _model(request).lens,
        "useGlobalPayloadLensIndex": 0,
    }


def _action_group(group: int, first: int, last: int, actions: dict[str, Fields]) -> Fields:
    return {
        "actionGroupId": group,
        "actionGroupStartIndex": first,
        "actionGroupEndIndex": last,
        "actionGroupMode": "sequence",
        "actionTrigger": {"actionTriggerType": "reachPoint"},
        "action": [
            {"actionId": number, "actionActuatorFunc": name, "actionActuatorFuncParam": parameters}
            for number, (name, parameters) in enumerate(actions.items())
        ],
    }


def _document(configuration: Fields, folder: str) -> str:
    return (
        '<?xml version="1.0" encoding="UTF-8"?>\n'
        '<kml xmlns="http://www.opengis.net/kml/2.2" xmlns:wpml="http://www.dji.com/wpmz/1.0.2">\n'
        f"<Document>\n{_elements({'missionConfig': configuration})}"
        f"<Folder>\n{folder}</Folder>\n</Document>\n</kml>\n"
    )


def _elements(fields: Fields) -> str:
    """Nothing here needs escaping, as none of the user's text goes into a mission."""
    parts = []
    for tag, value in fields.items():
        if isinstance(value, list):
            parts += [_elements({tag: each}) for each in value]
            continue
        if isinstance(value, dict):
            value = "\n" + _elements(value)
        elif isinstance(value, float):
            value = f"{value:.3f}".rstrip("0").rstrip(".")
        parts.append(f"<wpml:{tag}>{value}</wpml:{tag}>\n")
    return "".join(parts)


WPML = Format(_fit, _encode, _model)
