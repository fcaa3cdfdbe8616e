"""Reads a fleet from a table, a row for each sensor type."""

import math
import re
from collections.abc import Iterator
from typing import Any, Literal, NamedTuple

from .._lib.checks import Sign
from .._lib.text import counted, listed
from ..errors import InputError
from ..model.fleet import SensorType
from ..model.units import Dimension, normal, parse_quantity
from ._conditions import Conditions, conditions_in
from ._foreign import refuse_foreign
from ._options import decimal_mark
from ._source import File, Notify, load
from .checks import BATTERY, CHARGING, PRICES, about, unread, unread_text
from .tables import (
    NO_LIMIT,
    Table,
    amounts,
    hidden_in,
    is_blank,
    name_rank,
    open_table,
    prices,
    select_rows,
    unit_column,
    unit_of,
    words_of,
)

_PERCENT = "% \N{NO-BREAK SPACE}\N{NARROW NO-BREAK SPACE}"
_NAMES = {("type",), ("sensor",), ("sensor", "type"), ("model",), ("vehicle",), ("drone",)}
_FLYING = {"flight", "flying", "fly", "airborne", "endurance", "autonomy", "runtime", "operating"}
_OTHER_SPEEDS = set("wind ascent descent climb vertical angular yaw rotation control tilt".split())
_PRICE = {"price", "cost", "msrp", "preis", "prix", "precio"}
_RUNNING = {"h", "hr", "hour", "hourly", "day", "month", "year", "yr", "annual", "km", "flight"}
_RUNNING |= {"running", "operating", "maintenance", "battery", "total"}
#: By role: what is taken where there is no value, a header that is read, and words of others.
_ASSUMED: dict[str, tuple[str, str, set[str]]] = {
    "cost": ("a price of 1", "cost", PRICES),
    "endurance": ("a battery that never runs out", "endurance (min)", set()),
    "reserve": ("no reserve", "reserve (%)", {"reserve", "margin"}),
    "radius": ("no limit on the distance from a site", "radius (km)", {"radius", "range"}),
    "max_length": ("no limit on the length", "max length (km)", set()),
}


class _Number(NamedTuple):
    """How to read one numeric column of a fleet table."""

    dimension: Dimension | None
    sign: Sign
    absent: float  # With no such column,
    blank: float | None  # and in a blank cell. Infinity is no limit.


_NUMBERS = {
    "speed": _Number("speed", "positive", math.nan, None),
    "line_speed": _Number("speed", "positive", math.inf, math.inf),
    "count": _Number(None, "non-negative", 1.0, math.inf),
    "cost": _Number(None, "non-negative", 1.0, 1.0),
    "max_length": _Number("length", "non-negative", math.inf, math.inf),
    "endurance": _Number("time", "positive", math.inf, math.inf),
    "recharge": _Number("time", "non-negative", 0.0, 0.0),
    "overhead": _Number("time", "non-negative", 0.0, 0.0),
    "braking": _Number("time", "non-negative", 0.0, 0.0),
    "radius": _Number("length", "non-negative", math.inf, math.inf),
    "reserve": _Number(None, "non-negative", 0.0, 0.0),
}


def read_fleet(
    file: File,
    *,
    sheet: str | None = None,
    encoding: str | None = None,
    decimal: Literal["point", "comma"] | None = None,
    skip_hidden: bool = False,
    on_notice: Notify | None = None,
    where: Conditions | None = None,
) -> tuple[SensorType, ...]:
    """Read sensor types from a table with a column of speeds.

    It may also have a count, cost, max length, endurance, recharge, reserve, overhead, braking,
    radius, line speed and name. Without a count column each row is one sensor. A blank count means
    as many as needed.

    Parameters
    ----------
    file
        A path, an open file, "-" for standard input, or a DataFrame.
    sheet, encoding, decimal, skip_hidden, on_notice, where
        As for `read_pois`.

    Returns
    -------
    tuple of SensorType
        One for each row, in metres and seconds.

    Raises
    ------
    InputError
        If a file cannot be read. The message names the file, the place in it and the cause.

    Examples
    --------
    >>> import io
    >>> import sweepcov as sc
    >>> sc.io.read_fleet(io.StringIO("name,speed (km/h),count\\nquad,36,4"))
    (SensorType(speed=10.0, count=4, cost=1.0, max_length=None, name='quad'),)
    """
    notify = on_notice or (lambda _: None)
    mark = decimal_mark(decimal)
    refuse_foreign(source := load(file))
    table = open_table(source, ["speed"], sheet, encoding, skip_hidden, notify)
    table = select_rows(table, conditions_in(where), notify)
    columns = {role: found for role in _NUMBERS if (found := _column(table, role)) is not None}
    if "speed" not in columns:
        raise table.error(
            f'a fleet needs a column such as "speed (m/s)"; the columns are {table.list_columns()}'
        )

    def read(role: str) -> list[float]:
        dimension, sign, absent, blank = _NUMBERS[role]
        if role not in columns:
            return [absent] * len(table)
        if role == "cost":
            values = prices(table, columns[role], mark, notify)
        else:
            values = amounts(table, columns[role], dimension, mark, notify)
        return [float(value) for value in values.require(sign, blank)]

    numbers = {role: read(role) for role in _NUMBERS if role != "reserve"}
    if "reserve" in columns:
        numbers["reserve"] = _reserves(
            table, columns["reserve"], numbers["endurance"], mark, notify
        )
    counts = numbers["count"]
    for row, count in enumerate(counts):
        if count < math.inf and not count.is_integer():
            raise table.cell_error(row, columns["count"], "is not a whole number")
    for column, header in enumerate(table.headers):
        if name_rank(header) is not None or words_of(header) in _NAMES:
            columns.setdefault("name", column)
    names = table.words(columns["name"]) if "name" in columns else [""] * len(table)

    read_as = ", ".join(f"{role} from {table.title(column)}" for role, column in columns.items())
    notice = f"Fleet: {counted(len(table), 'sensor type')}; {read_as}."
    if "count" not in columns:
        notice += " There is no count column, so each row is one sensor."
    if math.inf in counts:
        notice += " A blank count means as many as needed."
    if ignored := unread_text(table, columns.values(), 30):
        notice += f" Not read: {ignored}."
    notify(notice)
    if hidden := hidden_in(table, columns.values()):
        notify(f"Warning: the fleet has cells {hidden}")
    for warning in (*_of_batteries(table, columns), *_of_assumptions(table, columns)):
        notify(warning)
    rows: list[dict[str, Any]] = [
        {role: None if own[row] == math.inf else own[row] for role, own in numbers.items()}
        for row in range(len(table))
    ]
    fleet = []
    for number, name, fields in zip(table.rows, names, rows, strict=True):
        try:
            fleet.append(SensorType(name=name or None, **fields))
        except InputError as error:
            raise table.error(f"in row {number}, {error}") from None
    return tuple(fleet)


def _reserves(
    table: Table, column: int, endurances: list[float], decimal: str | None, notify: Notify
) -> list[float]:
    """Each as a share of its endurance. They may be written as 0.2, as 20%, or as times."""
    header, texts = normal(table.headers[column]), [normal(text) for text in table.texts(column)]
    is_timed = unit_of(header, "time") or any(re.search(r"\d ?[a-z:]", text) for text in texts)
    read = amounts(table, column, "time" if is_timed else None, decimal, notify, _PERCENT)
    values = read.require("non-negative", 0.0)
    # A workbook keeps a cell that shows 20% as 0.2, whatever the header says.
    in_percent = re.search("%|percent|pct", header) is not None and values.max() >= 1
    shares = []
    for row, (value, text) in enumerate(zip(values.tolist(), texts, strict=True)):
        if is_timed:
            value /= endurances[row]
        elif in_percent or "%" in text:
            value /= 100
        if value >= 1:
            fault = "is not a share under 100% of the endurance; write it as 20%, 0.2 or 5 min"
            raise table.cell_error(row, column, fault)
        shares.append(value)
    return shares


def no_recharge(sensors: str, remedy: str) -> str:
    return (
        f"Warning: {sensors} has a battery but no recharge time, so it is taken to fly again the "
        f"moment that it lands. {remedy}"
    )


def _of_batteries(table: Table, columns: dict[str, int]) -> Iterator[str]:
    left = unread(table, columns.values())
    if "endurance" not in columns:
        timed = [column for column in left if unit_of(table.headers[column], "time")]
        for column in sorted({*about(table, left, BATTERY), *timed}):
            yield (
                f"Warning: {table.title(column)} is not read, so no battery limits the plan. Give "
                'the time that one lasts in a column such as "endurance (min)".'
            )
        return
    recharges = table.texts(columns["recharge"]) if "recharge" in columns else [""] * len(table)
    for row, endurance in enumerate(table.texts(columns["endurance"])):
        if is_blank(recharges[row]) and not (is_blank(endurance) or normal(endurance) in NO_LIMIT):
            remedy = 'Give it, or 0, in a column such as "recharge (min)".'
            yield no_recharge(f"the sensor in row {table.rows[row]}", remedy)
            return


def _of_assumptions(table: Table, columns: dict[str, int]) -> Iterator[str]:
    """What is taken for a value that bears on safety or money, and that the table does not give."""
    left = unread(table, columns.values())
    for role, (taken, header, words) in _ASSUMED.items():
        if role in columns:
            # A blank is the usual way to say that a type has no such limit; "n/a" is not.
            is_vital = role in ("cost", "endurance")
            texts = zip(table.rows, table.texts(columns[role]), strict=True)
            rows = [str(row) for row, text in texts if is_blank(text) and (is_vital or text)]
            if rows:
                yield (
                    f"Warning: in {table.name}, {table.title(columns[role])} has no value in row "
                    f"{listed(rows)}, so {taken} is assumed."
                )
        elif (role == "cost" or "endurance" in columns) and (like := about(table, left, words)):
            yield (
                f"Warning: the plan does not keep to {table.list_columns(like)}, so {taken} is "
                f'assumed. If that is each type\'s {role}, name its column "{header}".'
            )
    if _is_top_speed(table.headers[columns["speed"]]):
        yield (
            f"Warning: {table.title(columns['speed'])} is taken as the speed to fly at. A battery "
            'lasts less at top speed than its maker states; give a "cruise speed" column instead.'
        )


def _is_top_speed(header: str) -> bool:
    words = set(words_of(header))
    return (
        "speed" in words and bool(words & {"max", "maximum", "top"}) and not words & _OTHER_SPEEDS
    )


def _is_a_price(header: str) -> bool:
    return bool(set(words_of(header)) & _PRICE) and not _is_a_running_cost(header)


def _is_a_running_cost(header: str) -> bool:
    return bool(set(re.findall(r"[^\W_]+", normal(header))) & _RUNNING)


def _column(table: Table, role: str) -> int | None:
    found = table.with_role(role)
    if role in ("endurance", "recharge"):
        found = [column for column in found if _could_be_times(table, column)] or [
            column
            for column, header in enumerate(table.headers)
            if _battery_role(header) == role and _could_be_times(table, column, surely=True)
        ]
    elif role == "count":  # "Units" may be those of the speeds.
        speeds = table.with_role("speed")
        found = [
            at for at in found if at not in [unit_column(table, own, "speed") for own in speeds]
        ]
    elif not found and role == "speed":
        found = [at for at, header in enumerate(table.headers) if _is_top_speed(header)]
    elif role == "cost":
        like = [at for at, header in enumerate(table.headers) if _is_a_price(header)]
        found = [at for at in found if not _is_a_running_cost(table.headers[at])]
        found = found or (like if len(like) == 1 else [])  # Several are named in a warning.
    if len(found) > 1:
        raise table.error(
            f"{table.list_columns(found)} could each be the {role}; rename all but one"
        )
    return found[0] if found else None


def _battery_role(header: str) -> str | None:
    """What a time under a header with no usual name is for, as in "flight time per charge"."""
    words = set(words_of(header))
    if words & {"between", "per", "single"} and not words & _FLYING:
        return None  # "Time per charge" could be either.
    if words & CHARGING and (not words & _FLYING or words_of(header)[0] in CHARGING):
        return "recharge"
    return "endurance" if words & (_FLYING | {"battery"}) and "reserve" not in words else None


def _could_be_times(table: Table, column: int, surely: bool = False) -> bool:
    """Rules out a "battery" in mAh, or one that names its kind."""
    header = table.headers[column]
    if unit_of(header, "time") is not None:
        return True
    if surely and not {"time", "duration"} & set(words_of(header)):
        return False
    cells = [normal(text) for text in table.texts(column) if text]
    return not re.search(r"[(\[]", header) and any(_is_time(cell) for cell in cells)


def _is_time(text: str) -> bool:
    """Or a bare number, which then lacks only its unit."""
    try:
        parse_quantity(text.replace(",", "."), "time")
    except InputError:
        return re.fullmatch(r"[\d.,:]+", text) is not None
    return True
