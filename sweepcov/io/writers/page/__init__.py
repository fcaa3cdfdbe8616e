"""The report: one HTML file that opens with no network."""

import base64
import hashlib
import json
import re
from importlib import resources
from pathlib import Path
from typing import Any

from ...._generic import AnyPlan, AnyProblem
from ...._lib.spelling import option
from ...._lib.text import printable, quoted
from ....errors import InputError, import_extra
from ....flying import crossing_warnings
from ....planning.result import AnyResult
from ....report import (
    answer,
    assumptions_of,
    doubt_heading,
    has_spans,
    lengths_of,
    needs,
    notices_of,
    outcomes,
    purchase_table,
    sensor_groups,
    tour_colours,
    unreached_label,
)
from ..._source import Notify
from .._request import Request, Writer
from ._calendar import calendar_of
from ._data import page_data
from ._profiles import profiles_of

_MOST_POIS = 200_000
_MOST_PURCHASES, _MOST_IN_THE_KEY = 40, 24
_SCRIPTS = "format.js", "map.js", "player.js", "tables.js", "main.js"
_OPENSTREETMAP = "https://tile.openstreetmap.org/{z}/{x}/{y}.png"
_ADDRESS = re.compile(r"(https?://)(\{s\}\.)?([\w.-]+(?::\d+)?)/[^\s\"'<>]*", re.ASCII)


def _libraries() -> list[Any]:
    return [import_extra(name, "report", "A report") for name in ("jinja2", "xstatic.pkg.leaflet")]


def _check(request: Request, problem: AnyProblem) -> None:
    _libraries()
    _tile_source(request)
    if len(problem) > _MOST_POIS:
        raise InputError(
            f"there are {len(problem):,} POIs, and the limit for a report is {_MOST_POIS:,}; "
            "write a picture, a .csv or a .geojson"
        )


def _tile_source(request: Request) -> str:
    """The one place that the page may load pictures from."""
    address = _OPENSTREETMAP if request.tiles is None else str(request.tiles)
    match, fields = _ADDRESS.fullmatch(address), set(re.findall(r"\{(.*?)\}", address))
    if match is None or not {"z", "x", "y"} <= fields <= {"z", "x", "y", "s", "r"}:
        raise InputError(
            f"{option('tiles')}: {quoted(address)} is not an address of map tiles, such as "
            "https://tiles.example.org/{z}/{x}/{y}.png"
        )
    return f"{match[1]}{'*.' if match[2] else ''}{match[3]}"


def _render(request: Request, result: AnyResult, notify: Notify) -> dict[Path, bytes]:
    jinja, leaflet = _libraries()
    plan, own, theirs = request.plan_of(result), resources.files(__name__), Path(leaflet.BASE_DIR)
    problem, data = plan.problem, page_data(plan)
    data |= {"tiles": request.tiles or _OPENSTREETMAP, "isOpenStreetMap": request.tiles is None}
    scripts = [
        re.sub(r"//# sourceMappingURL.*", "", (theirs / "leaflet.js").read_text("utf-8")),
        "".join(own.joinpath(name).read_text("utf-8") for name in _SCRIPTS),
    ]
    styles = [
        (theirs / "leaflet.css").read_text("utf-8"),
        own.joinpath("page.css").read_text("utf-8"),
    ]
    warnings, notices = notices_of(problem)
    profiles, of_terrain = profiles_of(plan, request.flying)
    for warning in (*crossing_warnings(plan.schedule()), *of_terrain):
        notify(warning)
        if (text := warning.removeprefix("Warning: ")) not in warnings:
            warnings.append(text)
    environment = jinja.Environment(autoescape=True, trim_blocks=True, lstrip_blocks=True)
    page = environment.from_string(own.joinpath("page.html").read_text("utf-8")).render(
        answer=answer(plan),
        needs=needs(plan),
        purchases=purchase_table(plan, _MOST_PURCHASES),
        outcomes=outcomes(result, plan),
        calendar=calendar_of(plan, request.dates),
        unreached=[printable(unreached_label(problem, each)) for each in problem.survey.unreached],
        is_late=plan.late_pois > 0,
        doubt=doubt_heading(problem) if problem.survey.warnings else "Warnings",
        warnings=warnings,
        notices=notices,
        assumptions=assumptions_of(problem),
        groups=_key(plan),
        kind=data["kind"],
        has_bases=bool(data["sites"]),
        has_spans=has_spans(problem),
        has_points=not lengths_of(problem).all(),
        has_zones=bool(data["zones"]),
        tiles=_tile_source(request),
        provider="OpenStreetMap" if request.tiles is None else _tile_source(request),
        profiles=profiles,
        styles=styles,
        scripts=scripts,
        digests=[base64.b64encode(hashlib.sha256(s.encode()).digest()).decode() for s in scripts],
        data=_as_script(data),
    )
    return {request.path: page.encode()}


def _key(plan: AnyPlan) -> list[tuple[str, str]]:
    """What the colours stand for: on a path the sensor types, and otherwise the tours."""
    if plan.schedule().shuttles:
        return [group[:2] for group in sensor_groups(plan)]
    colours = tour_colours(len(plan))
    if len(plan) > _MOST_IN_THE_KEY:
        return [("a tour; each has a colour of its own", colours[0])]
    return [(f"tour {number}", colour) for number, colour in enumerate(colours, 1)]


def _as_script(data: dict[str, Any]) -> str:
    """With no "<" in it, nothing in the text can end the element that holds it."""
    text = json.dumps(data, ensure_ascii=False, allow_nan=False, separators=(",", ":"))
    return text.replace("<", "\\u003c")


PAGE = Writer(_render, _check)
