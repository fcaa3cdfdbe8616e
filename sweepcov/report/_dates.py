"""The days that a rota is listed for. Its time 0 is the midnight that starts the first."""

from datetime import date, datetime, timedelta
from typing import NamedTuple, TypeAlias

import numpy as np

from .._generic import AnyPlan, AnyProblem
from .._hours import DAY
from .._spelling import option
from .._text import quoted
from .._types import Floats, Ints
from ..errors import InputError
from ..penalty import OnTime

Day: TypeAlias = date | str | None

WEEK = 7 * DAY
MOST_LAUNCHES = 200_000
_YEARS = 1970, 9000
_LONGEST_UNASKED = 366 * DAY


class TooManyFlights(InputError):
    """No plan's rota would fit into an output, for the dates that are asked for."""


class Dates(NamedTuple):
    """With no start, it is next Monday. With no end, a week, or until every sortie has flown."""

    start: datetime | None = None
    until: datetime | None = None

    @classmethod
    def of(cls, start: Day, until: Day) -> "Dates":
        dates = cls(_checked(start, "start"), _checked(until, "until"))
        if dates.until is not None and dates.until <= (dates.start or dates.origin):
            raise InputError(
                f"{option('until')} is {dates.until:%Y-%m-%d}, which is not after the start, "
                f"{dates.origin:%Y-%m-%d}; the day itself is not included"
            )
        return dates

    @property
    def origin(self) -> datetime:
        today = date.today()
        day = today + timedelta(7 - today.weekday()) if self.start is None else self.start.date()
        return datetime(day.year, day.month, day.day)

    def span(self, plan: AnyPlan) -> tuple[float, float]:
        """In seconds from the origin. Nothing is flown before the first day's window opens."""
        hours = getattr(plan.problem, "hours", None)
        opens = 0.0 if hours is None else hours.opens
        first = max(((self.start or self.origin) - self.origin).total_seconds(), opens)
        if self.until is not None:
            return first, max((self.until - self.origin).total_seconds(), first)
        longest = float(plan.schedule(rest=True).launches.intervals.max())
        return first, opens + DAY * np.ceil(np.clip(longest, WEEK, _LONGEST_UNASKED) / DAY)

    def check_flights(self, problem: AnyProblem, most: int = MOST_LAUNCHES) -> None:
        """Refuse before solving where that can be known: nothing may be late, and none can park."""
        if self.until is None or problem.penalty != OnTime() or not problem._travel().based.all():
            return
        days = (self.until - (self.start or self.origin)) / timedelta(days=1) - 1
        hours, shortest = getattr(problem, "hours", None), problem.periods.min(keepdims=True)
        flights = days / (shortest / DAY if hours is None else hours.days(shortest)).item()
        if flights - 1 > most:
            raise TooManyFlights(
                f"the rota has over {flights - 1:,.0f} flights in that time, and the limit is "
                f"{most:,}; end it sooner, with {option('until', ...)}"
            )

    def within(self, plan: AnyPlan, most: int) -> "Dates":
        """These dates, ended sooner if it takes that to keep to so many launches."""
        (first, last), rota = self.span(plan), plan.schedule(rest=True)
        if rota.count_between(first, last) <= most:
            return self
        while rota.count_between(first, last) > most and last - first > 1e-3:
            last = first + (last - first) / 2
        return self._replace(until=self.origin + timedelta(seconds=last))

    def launches(self, plan: AnyPlan) -> tuple[Ints, Floats, Ints]:
        span, rota = self.span(plan), plan.schedule(rest=True)
        if (count := rota.count_between(*span)) > MOST_LAUNCHES:
            raise InputError(
                f"the rota has {count:,.0f} flights in that time, and the limit is "
                f"{MOST_LAUNCHES:,}; end it sooner, with {option('until', ...)}"
            )
        return rota.launches_between(*span)

    def texts(self, times: Floats) -> np.ndarray:
        """As ISO local times, to the second."""
        seconds = times.clip(max=3e10).round().astype("timedelta64[s]")
        return np.asarray(np.datetime_as_string(np.datetime64(self.origin, "s") + seconds))


def _checked(day: Day, name: str) -> datetime | None:
    if day is None:
        return None
    try:
        moment = datetime.fromisoformat(day.isoformat() if isinstance(day, date) else day.strip())
    except (ValueError, AttributeError):
        raise InputError(
            f"{option(name)}: {quoted(day)} is not a date such as 2027-03-01"
        ) from None
    if moment.tzinfo is not None or not _YEARS[0] <= moment.year <= _YEARS[1]:
        raise InputError(
            f"{option(name)} must be a local date with no offset, from {_YEARS[0]} to {_YEARS[1]}"
        )
    return moment
