"""The rota as iCalendar files (RFC 5545): one for each site, with an event for each flight."""

import hashlib
import json
import re
from contextlib import suppress
from datetime import UTC, datetime, timedelta
from pathlib import Path
from typing import Any

import numpy as np

from ..._generic import AnyPlan, AnyProblem
from ..._lib.spelling import option
from ..._lib.text import counted, printable
from ...errors import InputError, import_extra
from ...planning.result import AnyResult
from ...report import answer, base_names, records_of, unreached_text
from .._source import Notify
from ._files import check_writable, files_beside
from ._request import Request, Writer

_MOST_EVENTS = 20_000
_MOST_IMPORTED = 1_000_000  # Bytes.
_LONGEST_NAME = 40
_PRODUCT = "-//sweepcov//rota//EN"


def _library() -> Any:
    return import_extra("icalendar", "report", "Writing a calendar")


def _check(request: Request, problem: AnyProblem) -> None:
    _library()
    request.dates.check_flights(problem, _MOST_EVENTS)


def _render(request: Request, result: AnyResult, notify: Notify) -> dict[Path, bytes]:
    plan, dates = request.plan_of(result), request.dates
    if (count := plan.schedule(rest=True).count_between(*dates.span(plan))) > _MOST_EVENTS:
        raise InputError(
            f"the rota has {count:,.0f} flights in that time, and calendars take {_MOST_EVENTS:,}; "
            f"end it sooner, with {option('until', ...)}"
        )
    names = dict[int | None, str](base_names(plan.problem, plan.schedule().bases).items())
    if (plan.schedule().tours.bases < 0).any():
        names[None] = "No site" if names else "Patrols"
    calendars = {base: _calendar(plan, name) for base, name in names.items()}
    records, identity, now = records_of(plan, "flight", dates), _identity(plan), datetime.now(UTC)
    for values in zip(*records.values(), strict=True):
        flight = dict(zip(records, values, strict=True))
        calendars[flight["base"]].add_component(_event(plan, flight, identity, now))
    paths = [request.path] if len(names) == 1 else _paths(request.path, [*names.values()])
    for path in paths:
        check_writable(path, request.inputs)
    contents = {path: own.to_ical() for path, own in zip(paths, calendars.values(), strict=True)}
    for path, content in contents.items():
        if len(content) > _MOST_IMPORTED:
            notify(
                f"Warning: {printable(path.name)} has {len(content) / 1e6:.1f} MB, and Google "
                f"Calendar is reported to import at most 1 MB. End it sooner, with "
                f"{option('until', ...)}, and go on from there with {option('began', ...)}."
            )
    return contents


def _identity(plan: AnyPlan) -> str:
    """The same for a plan however often it is saved and opened, and different for any other."""
    schedule, problem = plan.schedule(), plan.problem
    places = schedule.ground.coordinates
    arrays = *schedule.tours[:6], problem.periods, schedule.durations
    facts = [np.asarray(each, float).round(3).tolist() for each in arrays]
    facts += [problem.names, None if places is None else places.round(6).tolist()]
    return hashlib.sha256(json.dumps(facts).encode()).hexdigest()


def _calendar(plan: AnyPlan, site: str) -> Any:
    calendar, about = _library().Calendar(), f"{answer(plan)}."
    if plan.problem.survey.unreached:
        about += f" {unreached_text(plan.problem)}."
    calendar.add("prodid", _PRODUCT)
    calendar.add("version", "2.0")
    calendar.add("x-wr-calname", printable(site))
    calendar.add("x-wr-caldesc", about)
    return calendar


def _event(plan: AnyPlan, flight: dict[str, Any], identity: str, now: datetime) -> Any:
    """Its times are local, wherever the calendar is opened."""
    event, noun = _library().Event(), plan.schedule().noun
    launch, landing = (datetime.fromisoformat(flight[key]) for key in ("launch", "landing"))
    what = f"{noun.title()} {flight['tour']}"
    if flight["base"] is not None:
        what += f", sortie {flight['sortie']}"
        event.add("location", printable(flight["base_name"]))
    key = f"{identity} {what} {flight['sensor']} {launch}".encode()
    event.add("uid", f"{hashlib.sha256(key).hexdigest()[:32]}@sweepcov")
    event.add("dtstamp", now.replace(microsecond=0))
    event.add("dtstart", launch)
    event.add("dtend", max(landing, launch + timedelta(seconds=1)))
    event.add("summary", f"{what}: {printable(flight['type'])} no. {flight['sensor']}")
    task = f"visits {counted(flight['pois'], 'POI')}" if flight.get("pois") else "inspects line"
    event.add("description", f"It {task}.")
    return event


def _paths(path: Path, sites: list[str]) -> list[Path]:
    """Named after the sites, and numbered too if that alone would not tell them apart."""
    words = [re.sub(r"[\W_]+", "-", site).strip("-")[:_LONGEST_NAME] for site in sites]
    if len({word.casefold() for word in words} - {""}) < len(words):
        words = [f"{number}-{word}".rstrip("-") for number, word in enumerate(words, 1)]
    return [path.with_stem(f"{path.stem}-{word}") for word in words]


def _may_write(request: Request, name: str) -> bool:
    path = request.path
    return name == path.name or (name.startswith(f"{path.stem}-") and name.endswith(path.suffix))


def _leftovers(request: Request) -> list[Path]:
    """Other programs' calendars are none of ours."""

    def is_ours(path: Path) -> bool:
        with suppress(OSError), path.open("rb") as file:
            return _PRODUCT.encode() in file.read(1000)
        return False

    named = (path for path in files_beside(request.path) if _may_write(request, path.name))
    return [*filter(is_ours, named)]


ICS = Writer(_render, _check, may_write=_may_write, leftovers=_leftovers)
