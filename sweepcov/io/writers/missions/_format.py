"""What a format of missions must offer."""

from collections.abc import Callable, Iterable
from typing import NamedTuple

from ....flying import Mission
from ..._source import Notify
from .._request import Request


class Format(NamedTuple):
    """The functions that write one format of missions."""

    #: The missions as its autopilots can take them, with a warning for whatever they cannot.
    fit: Callable[[list[Mission], Request, Notify], list[Mission]]
    #: A file for each of the missions, given the height at which each should return.
    encode: Callable[[list[Mission], list[float], Request, Notify], Iterable[bytes]]
    check: Callable[[Request], object] = lambda request: None
