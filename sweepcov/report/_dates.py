"""The days that a rota is listed for. Its time 0 is the midnight that starts its first day."""

from datetime import date, datetime, timedelta
from typing import NamedTuple, TypeAlias

import numpy as np

from .._generic import AnyPlan, AnyProblem
from .._lib.spelling import option
from .._lib.text import quoted
from .._lib.types import Floats, Ints
from ..errors import InputError
from ..model.hours import DAY
from ..model.penalty import OnTime

Day: TypeAlias = date | str | None

WEEK = 7 * DAY
MOST_LAUNCHES = 200_000
_YEARS = 1970, 9000
_LONGEST_UNASKED = 366 * DAY


class TooManyFlights(InputError):
    """No plan's rota would fit into an output, for the dates that are asked for."""


class Dates(NamedTuple):
    """With no start, it is next Monday. With no end, a week, or until every sortie has flown.

    A rota that `began` before the start goes on from then, so that one range follows another.
    """

    start: datetime | None = None
    until: datetime | None = None
    began: datetime | None = None

    @classmethod
    def of(cls, start: Day, until: Day, began: Day = None) -> "Dates":
        first = _checked(began, "began")
        dates = cls(_checked(start, "start") or first, _checked(until, "until"), first)
        if dates.until is not None and dates.until <= (dates.start or dates.origin):
            raise InputError(
                f"{option('until')} is {dates.until:%Y-%m-%d}, which is not after the start, "
                f"{dates.first_day:%Y-%m-%d}; the day itself is not included"
            )
        if dates.origin > dates.first_day:
            raise InputError(
                f"{option('began')} is {dates.origin:%Y-%m-%d}, which is after {option('start')}"
            )
        return dates

    @property
    def first_day(self) -> datetime:
        """The midnight that starts the first day that is listed."""
        today = date.today()
        return _midnight(self.start or today + timedelta(7 - today.weekday()))

    @property
    def origin(self) -> datetime:
        return self.first_day if self.began is None else _midnight(self.began)

    def span(self, plan: AnyPlan) -> tuple[float, float]:
        """In seconds from the origin. Nothing is flown before the first day's window opens."""
        hours = getattr(plan.problem, "hours", None)
        opens = 0.0 if hours is None else hours.opens
        first = max(((self.start or self.origin) - self.origin).total_seconds(), opens)
        if self.until is not None:
            return first, max((self.until - self.origin).total_seconds(), first)
        longest = float(plan.schedule(rest=True).launches.intervals.max())
        length = DAY * np.ceil(np.clip(longest, WEEK, _LONGEST_UNASKED) / DAY)
        return first, (self.first_day - self.origin).total_seconds() + opens + length

    def following(self, plan: AnyPlan) -> "Dates | None":
        """The next range, of the same length; None if a rota that began afresh would join up."""
        end, launches = self.span(plan)[1], plan.schedule(rest=True).launches
        hours, every = getattr(plan.problem, "hours", None), launches.intervals
        cycles = end // DAY * DAY / every[every > 0]
        is_overnight = hours is not None and hours.closes < hours.opens and end % DAY == 0
        if np.allclose(cycles, cycles.round(), rtol=0, atol=1e-6) and not is_overnight:
            return None
        start, until = self.start or self.origin, self.origin + timedelta(seconds=end)
        if until.year + (until.year - start.year) >= _YEARS[1]:
            return None
        onward = until + (until - start)
        if start.day == until.day == 1 and until - start > timedelta(27):  # Whole months.
            months = 12 * (until.year - start.year) + until.month - start.month
            years, month = divmod(until.month - 1 + months, 12)
            onward = until.replace(year=until.year + years, month=month + 1)
        return Dates(until, onward, self.origin)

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


def _midnight(day: date) -> datetime:
    return datetime(day.year, day.month, day.day)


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
