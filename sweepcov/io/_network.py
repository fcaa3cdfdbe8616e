"""Reads POIs for tours: on a network, round a loop, or anywhere in the plane."""

from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from typing import Any, Unpack

import numpy as np

from .._lib.spelling import option
from .._lib.text import counted
from .._lib.types import Floats, Ints
from ..errors import InputError
from ..geo import Zone
from ..model.fleet import SensorType
from ..model.survey import Survey
from ..model.units import LENGTH_NAMES
from ..tours.problem import TourProblem
from ..tours.space import Network, Plane, Space
from ._options import NetworkOptions, Reading, checked_options, with_options
from ._source import File, Notices, Notify, Source, load
from .networks import (
    BaseFile,
    Bases,
    Closing,
    Listing,
    PoisInSpace,
    beside_spans,
    check_dead_ends,
    covered_text,
    is_straight,
    points_of,
    site,
    with_spans,
)
from .placing import with_periods


@dataclass(frozen=True, eq=False)
class NetworkPois:
    """POIs and their space as read from files: in the file's order, and in metres and seconds.

    Attributes
    ----------
    space, pois, bases, periods, weights, dwells, names, survey, base_costs, base_capacities
        As for `TourProblem`. `periods` is None if neither the file nor the caller gave any.
    ends, lengths
        Likewise, if the lines are to be covered. The points come first, and then the spans.
    notices
        What was found and changed, and anything doubtful. Show these to whoever chose the file.
    """

    space: Network | Plane
    pois: Ints
    bases: Ints | None
    periods: Floats | None
    weights: Floats
    dwells: Floats
    names: tuple[str, ...] | None = field(repr=False)
    survey: Survey = field(repr=False)
    notices: tuple[str, ...]
    base_costs: float | Floats = field(default=0.0, repr=False)
    base_capacities: float | Floats | None = field(default=None, repr=False)
    ends: Ints | None = field(default=None, repr=False)
    lengths: Floats | None = field(default=None, repr=False)

    def __len__(self) -> int:
        return len(self.pois)

    def to_problem(self, fleet: Iterable[SensorType | float], **rest: Any) -> TourProblem:
        """Make the problem of touring these POIs.

        Parameters
        ----------
        fleet
            Sensor types, in metres and seconds; a bare number is one sensor of that speed.
        **rest
            Any other arguments of `TourProblem`. They win over what was read.

        Returns
        -------
        TourProblem
            In metres and seconds, with the survey that reports and maps need.
        """
        own = (
            "pois",
            "bases",
            "periods",
            "weights",
            "dwells",
            "names",
            "survey",
            "ends",
            "lengths",
        )
        arguments = {name: getattr(self, name) for name in own}
        for name in ("base_costs", "base_capacities"):
            if "bases" not in rest or np.ndim(getattr(self, name)) == 0:
                arguments[name] = getattr(self, name)
        arguments |= rest
        return TourProblem(self.space, fleet=fleet, **with_periods(arguments))


@with_options
def read_network(
    file: File, *, on_notice: Notify | None = None, **options: Unpack[NetworkOptions]
) -> NetworkPois:
    """Read POIs for tours from a map or a table. docs/networks.md shows what is accepted.

    Parameters
    ----------
    file
        A map of lines or polygons, a table or a map of POIs, or a table of edges. Any table or
        map may be a DataFrame or a GeoDataFrame.
    on_notice
        Called with each notice as it arises.
    {options}
    edges
        The network, if it is not in `file`: a table of edges, or a map.
    edges_sheet, edges_layer, edges_where
        As `sheet`, `layer` and `where`, for that file alone.
    from_column, to_column, length_column
        The columns of an edge table, where their names are not usual ones.
    node_column
        The column of the POIs' table that names their nodes.
    ignore_nodes
        Whether to join a map's lines by their geometry, even where attributes name their nodes.
    loop
        Whether to join the end of the one line to its start.
    travel
        "network" keeps sensors to the lines; "straight" lets them fly directly.
    bases
        A table or a map of the places that tours may start from.
    bases_sheet, bases_layer, bases_where
        As `sheet`, `layer` and `where`, for that file alone.
    base
        The name of a POI, or of one of those bases, that tours may start from, or a list of such.
    base_cost, base_capacity
        What a base costs, and how many sensors it holds, where its own row does not say.
    base_cost_column, base_capacity_column
        The columns of the bases that say so, where their names are not usual ones.
    cover_lines
        Whether every line, and every ring of a polygon, is to be seen all along.
    span_length
        The longest span that the lines are cut into. By default it is chosen, and at most 250 m
        unless there is over 12,500 km of line.
    merge_within
        How near two lines must run to count as one; 0.5 m by default.
    avoid, avoid_margin
        A map of zones to keep out of, a table of circles, or a list of such files; and how far to
        keep from them, which is 25 m by default.
    avoid_layer, avoid_where
        As `layer` and `where`, for that file alone.
    skip_unreachable
        Whether to leave out the line, POIs and bases that a zone holds or cuts off. Otherwise they
        are an error.

    Returns
    -------
    NetworkPois
        The POIs, their space and their bases. `NetworkPois.to_problem` adds a fleet.

    Raises
    ------
    InputError
        If a file cannot be read. The message names the file, the place in it and the cause.

    Examples
    --------
    >>> import io
    >>> import sweepcov as sc
    >>> edges = io.StringIO("from,to,length_m\\nyard,tee,850\\ntee,pump,400\\ntee,mast,920")
    >>> feeder = sc.io.read_network(edges, period="4min", base="tee")
    >>> feeder.space, feeder.names, feeder.bases
    (<Network: 4 places, 3 edges>, ('yard', 'tee', 'pump', 'mast'), array([1]))
    """
    notify = Notices(on_notice)
    reading = Reading.of(checked_options(options, NetworkOptions, "read_network"), notify)
    return network_in(load(file), reading, notify)


def network_in(source: Source, reading: Reading, notify: Notices) -> NetworkPois:
    if is_straight(reading) and reading.options.get("loop"):
        raise InputError(
            f"with {option('travel', 'straight')} there is no line for "
            f"{option('loop', True)} to close"
        )
    base_file = None
    if (file := reading.options.get("bases")) is not None:
        base_file = BaseFile.of(load(file), reading)
        reading = replace(reading, met_elsewhere=base_file.conditions)
    zone_files = _zone_files(reading.options.get("avoid"))
    if any(each.frame is source.frame and each.data == source.data for each in zone_files):
        reading = replace(reading, polygons_are_zones=True)
    sited = site(source, reading)
    pois = points_of(sited, reading)
    bases = Bases(sited, pois.names, reading)
    base_places = bases.read(base_file)
    if sited.edges is not None and sited.placed.table is not None:
        known = np.append(pois.places, [*bases.names])
        check_dead_ends(sited.edges, known, sited.placed.table, reading)
    if reading.covers_lines:
        pois = beside_spans(pois, sited, reading)

    closing = Closing(zone_files, sited.lines, reading) if zone_files else None
    if closing is not None:
        closing.close_lines()
        pois, base_places = closing.outside(pois), closing.open_bases(base_places, bases.names)
        closing.require(len(pois) > 0 or (reading.covers_lines and len(sited.lines.ends) > 0))
    if reading.covers_lines:
        stops = pois.places if base_places is None else np.append(pois.places, base_places)
        pois = with_spans(pois, sited, stops, reading)
    space = _space_of(sited, () if closing is None else closing.zones.grown, source, reading)
    if closing is not None:
        pois = closing.within_reach(pois, space, base_places)
        closing.require(len(pois) > 0)
        closing.finish()

    where = "with straight travel between them" if isinstance(space, Plane) else "on the network"
    if reading.covers_lines:
        where = "with straight transit" if isinstance(space, Plane) else "with transit along it"
        notify(f"There is {covered_text(pois)}, {where}.")
    else:
        notify(f"{counted(len(pois), 'POI')} {where}.")
    names = sited.lines.node_names | bases.names if reading.covers_lines else bases.names
    survey = Survey(
        LENGTH_NAMES[reading.unit] if reading.unit else sited.placed.unit,
        pois.rows,
        pois.coordinates,
        warnings=tuple(notify.doubts),
        places=sited.lines.coordinates if isinstance(space, Network) else None,
        place_names=names or None,
        notices=tuple(notify.all),
        ties=np.flatnonzero(sited.lines.is_tie) if isinstance(space, Network) else None,
        unreached=() if closing is None else tuple(closing.unreached),
        shapes=None if pois.shapes is None else tuple(pois.shapes),
        zones=() if closing is None else closing.zones.drawn,
    )
    return NetworkPois(
        space,
        pois.places,
        base_places,
        pois.periods,
        pois.weights,
        pois.dwells,
        None if pois.names is None else tuple(pois.names),
        survey,
        tuple(notify.all),
        *bases.terms.of(base_places),
        *_spans_of(pois, space),
    )


def _spans_of(pois: Listing, space: Space) -> tuple[Ints | None, Floats | None]:
    """A table may state a length that is less than its ends are apart on the ground."""
    if pois.shapes is None:
        return None, None
    ends = pois.ends
    return ends, np.maximum(pois.lengths, space._metric.fork().distances(pois.places, ends))


def _zone_files(given: Any) -> list[Source]:
    files = given if isinstance(given, list | tuple) else [given]
    return [load(file) for file in files if file is not None]


def _space_of(
    sited: PoisInSpace, zones: tuple[Zone, ...], source: Source, reading: Reading
) -> Space:
    lines = sited.lines
    if sited.flat is not None:
        return Plane(sited.flat)
    if not is_straight(reading):
        return Network(np.column_stack([lines.ends, lines.lengths]), places=lines.size)
    if lines.coordinates is None:
        raise source.error(f"{option('travel', 'straight')} needs coordinates for every POI")
    return Plane(lines.coordinates, degrees=True, avoid=zones)
