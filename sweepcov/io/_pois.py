"""Reads POIs from a table or a map."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import Any, Unpack

import numpy as np

from .._lib.spelling import option
from .._lib.text import counted, figure
from .._lib.types import Floats
from ..errors import InputError
from ..model.fleet import SensorType
from ..model.survey import METRES, Survey
from ..model.units import LENGTH_NAMES
from ..path.problem import Problem
from ._foreign import refuse_foreign
from ._options import Options, Reading, checked_options, with_options
from ._source import File, Notices, Notify, Source, load
from .maps import is_map
from .networks import mind_edge_table
from .placing import Placed, attributes_of, place_map, place_on_route, place_rows, with_periods
from .tables import chosen_rows, table_in


@dataclass(frozen=True, eq=False)
class Pois:
    """POIs as read from a file: in path order, and in metres and seconds.

    Attributes
    ----------
    positions, periods, weights, dwells, names, survey
        As for `Problem`. `periods` is None if neither the file nor the caller gave any.
    notices
        What was read as what, and anything doubtful. Show these to whoever chose the file.
    """

    positions: Floats
    periods: Floats | None
    weights: Floats
    dwells: Floats
    names: tuple[str, ...] | None = field(repr=False)
    survey: Survey = field(repr=False)
    notices: tuple[str, ...]

    def __len__(self) -> int:
        return len(self.positions)

    def to_problem(self, fleet: Iterable[SensorType | float], **rest: Any) -> Problem:
        """Make the problem of patrolling these POIs.

        Parameters
        ----------
        fleet
            Sensor types, in metres and seconds; a bare number is one sensor of that speed.
        **rest
            Any other arguments of `Problem`. They win over what was read.

        Returns
        -------
        Problem
            In metres and seconds, with the survey that reports and maps need.
        """
        own = ("periods", "weights", "dwells", "names", "survey")
        arguments = {name: getattr(self, name) for name in own} | rest
        return Problem(self.positions, fleet=fleet, **with_periods(arguments))


@with_options
def read_pois(file: File, *, on_notice: Notify | None = None, **options: Unpack[Options]) -> Pois:
    """Read POIs on one path from a table or a map. docs/input.md shows what is accepted.

    A time or a length is text with a unit, such as "4min", or a number of seconds or metres. A time
    may also be a timedelta.

    Parameters
    ----------
    file
        A path, an open file, "-" for standard input, a DataFrame or a GeoDataFrame.
    on_notice
        Called with each notice as it arises.
    {options}

    Returns
    -------
    Pois
        The POIs in path order, with the notices of the reading. `Pois.to_problem` adds a fleet.

    Raises
    ------
    InputError
        If a file cannot be read. The message names the file, the place in it and the cause.

    Examples
    --------
    >>> import io
    >>> import sweepcov as sc
    >>> pois = sc.io.read_pois(io.StringIO("Name;Chainage (km)\\nB;1,5\\nA;0,25"), period="4min")
    >>> pois.names, pois.positions
    (('A', 'B'), array([ 250., 1500.]))
    """
    notify = Notices(on_notice)
    return pois_in(file, Reading.of(checked_options(options, Options, "read_pois"), notify), notify)


def pois_in(file: File | Source, reading: Reading, notify: Notices) -> Pois:
    placed = _place(file, reading)
    _mention_idle_options(placed, reading)
    size, rows = len(placed.positions), placed.rows
    order = np.argsort(placed.positions, kind="stable")
    shuffled = bool((order[1:] < order[:-1]).any())

    periods, weights, dwells, names = attributes_of(placed, reading)
    if names is not None and shuffled:
        names = [names[poi] for poi in order.tolist()]
    unit = LENGTH_NAMES[reading.unit] if reading.unit else placed.unit
    span = (float(placed.positions.max()) - float(placed.positions.min())) / METRES[unit]
    sorted_ = ", sorted by position" if shuffled else ""
    notify(f"{counted(size, 'POI')} over {figure(span, 3)} {unit}{sorted_}.")
    survey = Survey(
        unit,
        None if rows is None else rows[order],
        None if placed.coordinates is None else placed.coordinates[order],
        placed.route,
        tuple(notify.doubts),
        notices=tuple(notify.all),
    )
    return Pois(
        placed.positions[order],
        None if periods is None else periods[order],
        weights[order],
        dwells[order],
        None if names is None else tuple(names),
        survey,
        tuple(notify.all),
    )


def _place(file: File | Source, reading: Reading) -> Placed:
    source, options = load(file), reading.options
    refuse_foreign(source)
    if is_map(source):
        return place_map(source, reading)
    named = [name for role, name in reading.columns.items() if role != "name"]
    wanted = [*named, "position", "gap", "latitude", "easting"]
    table = table_in(source, wanted, reading)
    mind_edge_table(table, reading)
    if reading.makes_pois:
        raise source.error(
            f"{option('every', ...)} and {option('vertices', True)} make POIs on a map's line, "
            "and this is a table"
        )
    if (route := options.get("route")) is not None:
        return place_on_route(table, load(route), reading)
    return place_rows(chosen_rows(table, reading), reading)


def _mention_idle_options(placed: Placed, reading: Reading) -> None:
    has_route = reading.options.get("route") is not None
    if reading.options.get("order") and not placed.joined and not has_route:
        reading.notify(f"{option('order')} is not used: the POIs have positions, or a line.")
    if reading.options.get("spans") and not placed.spans:
        raise InputError(
            f"{option('spans')} needs a column of their lengths; name it with "
            f"{option('gap_column', ...)}"
        )
