"""The choices that settle how a file of POIs is read."""

import inspect
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any, Literal, TypedDict, TypeVar, cast

from .._lib import checks
from .._lib.spelling import option
from .._lib.types import Time
from ..errors import InputError
from ..model.units import known_unit, quantity
from ._conditions import Condition, Conditions, conditions_in
from ._source import File, Notify

ROLES = ("position", "gap", "lat", "lon", "name", "period", "weight", "dwell")

DECIMALS = {"point": ".", "comma": ",", ".": ".", ",": ","}


class Options(TypedDict, total=False):
    """The keyword arguments of `read_pois`. Each is the command-line option of the same name."""

    period: Time | str | None
    dwell: Time | str | None
    unit: str | None
    period_unit: str | None
    dwell_unit: str | None
    position_column: str | None
    gap_column: str | None
    lat_column: str | None
    lon_column: str | None
    name_column: str | None
    period_column: str | None
    weight_column: str | None
    dwell_column: str | None
    gap_to: Literal["next", "previous"] | None
    spans: bool
    order: Literal["file", "shortest"] | None
    where: Conditions | None
    skip_incomplete: bool
    skip_hidden: bool
    sheet: str | None
    encoding: str | None
    decimal: Literal["point", "comma"] | None
    route: File | None
    route_sheet: str | None
    route_layer: str | None
    route_where: Conditions | None
    layer: str | None
    pieces: Sequence[int] | None
    join_within: float | str | None
    every: float | str | None
    vertices: bool
    with_points: bool
    crs: str | None


_DESCRIBED = """\
period, dwell
    For POIs that have none of their own. The dwell is 0 by default.
unit, period_unit, dwell_unit
    The unit of a column whose header states none, such as "km" or "min".
position_column, gap_column, lat_column, lon_column
    The columns that place the POIs, where their names are not usual ones.
name_column, period_column, weight_column, dwell_column
    Likewise, for what else a POI has.
gap_to
    Whether a row's gap leads to the "next" POI or the "previous".
spans
    Whether each row is a span, with a POI at each end.
order
    How to join points that have no line: as in the "file", or by the "shortest" way.
where
    Keeps the rows with these values, by column. A list is a choice among values, and a column may
    end in a comparison, as in ``{"kV>=": 110, "name!=": "Quarry"}``.
skip_incomplete, skip_hidden
    Whether to leave out rows with no readable place; a sheet's hidden rows and columns.
sheet, layer
    The sheet of a workbook; a map's layer, or a folder of a KML file.
encoding
    That of text which is not Unicode, such as "cp1252".
decimal
    "point" or "comma", where the numbers could have either.
route
    A map, or a table of vertices, with the line that the POIs are on.
route_sheet, route_layer, route_where
    As `sheet`, `layer` and `where`, for that file alone.
pieces
    Which pieces of line to use, by their numbers from 1.
join_within
    The widest break to bridge between pieces; 10 m by default.
every, vertices
    Make POIs along the line: at this spacing, or at each vertex.
with_points
    Whether all the file's points are POIs beside those. By default, only those with a period are.
crs
    The coordinate system of a map that states none, or of eastings and northings."""
_Reader = TypeVar("_Reader", bound=Callable[..., Any])


def with_options(reader: _Reader) -> _Reader:
    """Describe the `Options` where a docstring has a line for them."""
    if reader.__doc__ is not None:
        reader.__doc__ = inspect.cleandoc(reader.__doc__).replace("{options}", _DESCRIBED)
    return reader


class NetworkOptions(Options, total=False):
    """The keyword arguments of `read_network`."""

    edges: File | None
    edges_sheet: str | None
    edges_layer: str | None
    edges_where: Conditions | None
    from_column: str | None
    to_column: str | None
    length_column: str | None
    node_column: str | None
    ignore_nodes: bool
    loop: bool
    travel: Literal["network", "straight"] | None
    bases: File | None
    bases_sheet: str | None
    bases_layer: str | None
    bases_where: Conditions | None
    base: str | Sequence[str] | None
    base_cost: float | None
    base_capacity: int | None
    base_cost_column: str | None
    base_capacity_column: str | None
    cover_lines: bool
    span_length: float | str | None
    merge_within: float | str | None
    avoid: File | Sequence[File] | None
    avoid_margin: float | str | None
    avoid_layer: str | None
    avoid_where: Conditions | None
    skip_unreachable: bool


@dataclass(frozen=True)
class Reading:
    """The options, checked and converted, and where notices go."""

    options: NetworkOptions
    notify: Notify
    columns: dict[str, str]
    where: list[Condition]
    decimal: str | None
    unit: str | None
    time_units: dict[str, str]
    period: float | None
    dwell: float
    every: float | None
    join_within: float
    #: Whether `crs` is that of a table, so that a map keeps its own.
    crs_is_taken: bool = False
    #: Whether a table is wanted for its coordinates, whatever distances it holds too.
    prefers_coordinates: bool = False
    #: Whether points with no line are joined into one.
    joins_points: bool = True
    #: The error to raise if a map's lines have no junction.
    unless_branched: InputError | None = None
    #: The conditions that the bases meet, which the other files therefore need not.
    met_elsewhere: Sequence[Condition] = ()
    #: Whether a map's polygons are zones, and so no lines to cover.
    polygons_are_zones: bool = False
    #: Whether the map is being read for its zones, of which none may be dropped unnoticed.
    shapes_are_zones: bool = False

    @classmethod
    def of(cls, options: NetworkOptions, notify: Notify) -> "Reading":
        given = {key: value for key, value in options.items() if value is not None}
        checks.choice(given.get("gap_to", "next"), option("gap_to"), ("next", "previous"))
        checks.choice(given.get("order", "file"), option("order"), ("file", "shortest"))
        checks.choice(given.get("travel", "network"), option("travel"), ("network", "straight"))
        for name in given:
            file, _, own = name.partition("_")
            if own in ("sheet", "layer", "where") and file not in given:
                raise InputError(f"{option(name)} needs {option(file, ...)}")
            if name in ("base_cost_column", "base_capacity_column") and "bases" not in given:
                raise InputError(f"{option(name)} needs {option('bases', ...)}")
            if name == "avoid_margin" and "avoid" not in given:
                raise InputError(f"{option(name)} needs {option('avoid', ...)}")
            if name == "span_length" and not given.get("cover_lines"):
                raise InputError(f"{option(name)} needs {option('cover_lines', True)}")
            if name in ("every", "vertices") and given[name] and given.get("cover_lines"):
                raise InputError(
                    f"{option('cover_lines', True)} sees all of each line, so it takes no "
                    f"{option(name)}"
                )
        period, every, unit = options.get("period"), options.get("every"), options.get("unit")
        join_within = options.get("join_within")
        return cls(
            options=options,
            notify=notify,
            columns={
                role: str(given[f"{role}_column"]) for role in ROLES if f"{role}_column" in given
            },
            where=conditions_in(options.get("where")),
            decimal=decimal_mark(options.get("decimal")),
            unit=None if unit is None else known_unit(unit, "length", option("unit")),
            time_units={
                role: known_unit(str(given[f"{role}_unit"]), "time", option(f"{role}_unit"))
                for role in ("period", "dwell")
                if f"{role}_unit" in given
            },
            period=None
            if period is None
            else quantity(period, "time", option("period"), "positive"),
            dwell=quantity(options.get("dwell") or 0, "time", option("dwell"), "non-negative"),
            every=None if every is None else quantity(every, "length", option("every"), "positive"),
            join_within=quantity(
                10 if join_within is None else join_within,
                "length",
                option("join_within"),
                "non-negative",
            ),
        )

    @property
    def covers_lines(self) -> bool:
        return bool(self.options.get("cover_lines"))

    @property
    def names_lines(self) -> bool:
        """Whether a report may have to say which line something is on."""
        return self.covers_lines or self.options.get("avoid") is not None

    @property
    def makes_pois(self) -> bool:
        return self.every is not None or bool(self.options.get("vertices")) or self.covers_lines

    def length(self, name: str, default: float, sign: checks.Sign) -> float:
        value: Any = self.options.get(name)
        return default if value is None else quantity(value, "length", option(name), sign)

    def for_another_file(self, file: str = "") -> "Reading":
        """The options that are not about the POIs' own table, and those of this file alone."""
        given: Mapping[str, Any] = self.options
        shared: NetworkOptions = {
            "sheet": given.get(f"{file}_sheet"),
            "layer": given.get(f"{file}_layer"),
            "where": given.get(f"{file}_where"),
            "encoding": given.get("encoding"),
            "skip_incomplete": given.get("skip_incomplete", False),
            "skip_hidden": given.get("skip_hidden", False),
            "order": given.get("order"),
            "crs": given.get("crs"),
        }
        return replace(Reading.of(shared, self.notify), join_within=self.join_within)

    def crs_for(self, stated: str | None) -> str | None:
        """The coordinate system of a map that states this one."""
        given = self.options.get("crs")
        return (stated or given) if self.crs_is_taken else (given or stated)


def checked_options(
    options: Mapping[str, Any], known: type[Options], reader: str
) -> NetworkOptions:
    if unknown := options.keys() - known.__annotations__.keys():
        name = min(unknown)
        hint = "; read_network has" if name in NetworkOptions.__annotations__ else ""
        raise TypeError(f"{reader} has no option {name!r}{hint}")
    return cast(NetworkOptions, options)


def decimal_mark(decimal: str | None) -> str | None:
    if decimal is None:
        return None
    checks.choice(decimal, option("decimal"), DECIMALS)
    return DECIMALS[decimal]
