"""For the command: reads a path where the input is one, and a network where it is not."""

from dataclasses import replace
from typing import NamedTuple, cast

from ._network import NetworkPois, network_in
from ._options import NetworkOptions, Reading
from ._pois import Pois, pois_in
from ._source import File, NotAPath, Notices, Notify, NotOnePath, load


class Either(NamedTuple):
    """What was read: POIs on a path, or POIs for tours with the reason."""

    pois: Pois | NetworkPois
    reason: str  # Why it is for tours; empty for a path.


def read_either(file: File, reason: str, options: NetworkOptions, notify: Notify) -> Either:
    """`reason` says why the caller wants tours whatever the input is, or is empty."""
    source, unless_branched = load(file), None
    if (route := options.get("route")) is not None:
        options = options | {"route": cast(File, load(route))}  # A stream can be read only once.
    if not reason:
        notices = Notices(None)
        try:
            return Either(pois_in(source, Reading.of(options, notices), notices), "")
        except NotAPath as refusal:
            reason = refusal.reason
        except NotOnePath as refusal:
            reason, unless_branched = "the lines branch", refusal
        finally:
            for notice in () if reason else notices.all:
                notify(notice)
    notices = Notices(notify)
    reading = replace(Reading.of(options, notices), unless_branched=unless_branched)
    return Either(network_in(source, reading, notices), reason)
