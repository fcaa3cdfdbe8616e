"""Takes out the line, POIs and sites that zones hold or cut off, and keeps their names."""

import numpy as np

from ..._lib.spelling import option
from ..._lib.text import length_text, listed, printable
from ..._lib.types import Floats, Ints
from ...errors import InputError
from ...geo import partway
from ...model.arrays import ranges
from ...model.survey import Unreached, left_out
from ...tours.space import Network, Space
from .._options import Reading
from .._source import Source
from ._keepout import Keepout
from ._linework import Linework
from ._listing import Listing

_STRAIGHT = 1000.0  # Metres of an edge that are straight on the flat map.
_NAMED = 8


class Closing:
    """Applies the zones to a network that is being read, and lists what they take out."""

    def __init__(self, sources: list[Source], lines: Linework, reading: Reading) -> None:
        if lines.coordinates is None:
            raise InputError(
                f"{option('avoid', ...)} needs a latitude and a longitude for every POI and node"
            )
        self.zones = Keepout(sources, lines.coordinates, reading)
        self._lines, self._reading = lines, reading
        self._closed_edges = lines.ends[:0]
        self._closed_bases: Ints = np.empty(0, np.intp)
        self._causes: list[str] = []
        self.unreached: list[Unreached] = []

    def close_lines(self) -> None:
        """Cut the edges where they enter a zone, and drop what is inside."""
        lines, zones = self._lines, self.zones
        if lines.origins is None or len(lines.ends) == 0:
            return
        near = zones.near(self._at(lines.ends))
        counts = (lines.lengths[near] // _STRAIGHT).astype(int)
        lines.split(near.repeat(counts), (1 + ranges(0, counts)) / (1 + counts.repeat(counts)))
        near = zones.near(self._at(lines.ends))
        which, shares = zones.crossings(self._at(lines.ends[near]))
        lines.split(near[which], shares)
        starts, ends = self._at(lines.ends.T)
        middles = partway(starts, ends, np.full(len(lines.ends), 0.5))
        is_closed = zones.holds(middles)
        closed = np.flatnonzero(is_closed & (lines.owners >= 0))
        assert lines.drawn is not None
        owners = lines.owners[closed]
        names = [lines.drawn.names[owner] for owner in owners.tolist()]
        found = left_out(names, lines.drawn.rows[owners], middles[closed], lines.lengths[closed])
        if self._reading.covers_lines:
            self._leave_out(found, "in")
        elif found and self._reading.options.get("travel") != "straight":
            self._reading.notify(f"No flight follows the line that is in a zone: {_labels(found)}.")
        self._closed_edges = lines.ends[is_closed]
        lines.merge_edges(np.where(is_closed, -1, np.arange(len(is_closed))))

    def outside(self, points: Listing) -> Listing:
        is_inside = self.zones.holds(self._at(points.places))
        self._leave_out(self._named(points.only(is_inside)), "in")
        return points.only(~is_inside)

    def open_bases(self, bases: Ints | None, names: dict[int, str]) -> Ints | None:
        if bases is None:
            return None
        is_inside = self.zones.holds(self._at(bases))
        closed = [
            Unreached(names[base], None, lon, lat, is_site=True)
            for base, (lon, lat) in zip(
                bases[is_inside].tolist(), self._at(bases[is_inside]).tolist(), strict=True
            )
        ]
        self._leave_out(closed, "in")
        self._closed_bases = bases[is_inside]
        if is_inside.all():
            raise self._error("no site is outside the zones", "")
        return bases[~is_inside]

    def within_reach(self, pois: Listing, space: Space, bases: Ints | None) -> Listing:
        """With no bases listed, what is cut off can have a site of its own, so it stays."""
        lines, parts = self._lines, space._metric.parts(np.arange(len(space)))
        before: Ints = np.zeros(len(space), np.intp)
        if isinstance(space, Network):
            before = lines.groups(np.vstack([lines.ends, self._closed_edges]))
        if bases is None:
            self._warn_of_parts(pois, parts[pois.places], before[pois.places])
            return pois
        # A part of a network that never had a base is no fault of the zones.
        had_base = np.isin(before[pois.places], before[np.append(bases, self._closed_bases)])
        is_cut_off = had_base & ~np.isin(parts[pois.places], parts[bases])
        self._leave_out(self._named(pois.only(is_cut_off)), "cut off by")
        return pois.only(~is_cut_off)

    def require(self, is_any_left: bool) -> None:
        if not is_any_left:
            raise self._error("the zones leave nothing to visit", "")

    def finish(self) -> None:
        if self.unreached and not self._reading.options.get("skip_unreachable"):
            remedy = f". {option('skip_unreachable', True)} plans for the rest"
            raise self._error("the zones close some of what was given", remedy)
        if self.unreached:
            self._reading.notify(f"Left out: {self._cause_text()}.")

    def _at(self, places: Ints) -> Floats:
        assert self._lines.coordinates is not None
        return self._lines.coordinates[places]

    def _named(self, pois: Listing) -> list[Unreached]:
        places = self._at(pois.places)
        others = [f"the POI at ({lat:.5f}, {lon:.5f})" for lon, lat in places.tolist()]
        if pois.rows is not None:
            others = [f"row {row}" for row in pois.rows.tolist()]
        names = [own or other for own, other in zip(pois.names or others, others, strict=True)]
        return left_out(names, pois.rows, places, pois.lengths)

    def _warn_of_parts(self, pois: Listing, parts: Ints, before: Ints) -> None:
        """Of the parts that were one, all but the largest are cut off."""
        _, firsts, counts = np.unique(parts, return_index=True, return_counts=True)
        firsts = firsts[np.argsort(-counts, kind="stable")]
        largest = parts[firsts[np.unique(before[firsts], return_index=True)[1]]]
        if found := self._named(pois.only(~np.isin(parts, largest))):
            self._reading.notify(
                f"Warning: the zones cut off {_labels(found)}. No sensor can fly there from the "
                "rest, so the plan has sensors of their own there."
            )

    def _leave_out(self, found: list[Unreached], how: str) -> None:
        for each in found[: max(_NAMED - len(self._causes), 0)]:
            zone = self.zones.nearest(np.array([each.longitude, each.latitude]))
            self._causes.append(f"{_label(each)}, {how} {zone if how == 'in' else 'a zone'}")
        self.unreached += found

    def _cause_text(self) -> str:
        more = len(self.unreached) - len(self._causes)
        return "; ".join(self._causes) + (f"; and {more:,} more" if more else "")

    def _error(self, fault: str, remedy: str) -> InputError:
        margin = length_text(self.zones.margin)
        return InputError(f"with a margin of {margin}, {fault}: {self._cause_text()}{remedy}")


def _label(each: Unreached) -> str:
    name = printable(each.name, 60)
    if each.length:
        return f"{length_text(each.length)} of {name}"
    return f"the site {name}" if each.is_site else name


def _labels(found: list[Unreached]) -> str:
    return listed(map(_label, found[:_NAMED]), _NAMED, len(found))
