"""Names the columns that are not read. One that looks as if it matters is never left unnamed."""

from collections.abc import Collection

from ..._lib.text import listed
from ...model.units import UNITS, normal
from .._source import Notify
from ..tables import PERIOD_WORDS, Table, unit_column, unit_of, words_of

_OTHERS_SHOWN = 4
TIMING = PERIOD_WORDS | {"frequency", "freq", "due", "deadline", "cycle", "cadence", "turnus"}
BATTERY = {"battery", "endurance", "range", "flight", "autonomy", "reserve"}
CHARGING = {"recharge", "recharging", "charge", "charging", "swap", "turnaround", "ladezeit"}
ROOM = {
    "capacity",
    "max",
    "maximum",
    "limit",
    "drones",
    "docks",
    "sensors",
    "slots",
    "pads",
    "bays",
}
PRICES = {"cost", "costs", "price", "rent", "capex", "opex"}
_ONE_WAY = {"oneway", "isoneway", "directed", "unidirectional", "einbahn"}
_BOTH_WAYS = {"", "-", "0", "no", "n", "false", "f", "b", "both"}
_MATTERS = TIMING | BATTERY | CHARGING | ROOM | PRICES | {"dwell", "priority", "weight", "radius"}
_MATTERS |= {"overhead", "braking"}


def unread(table: Table, used: Collection[int]) -> list[int]:
    units = {unit_column(table, column, dimension) for column in used for dimension in UNITS}
    return [at for at, header in enumerate(table.headers) if header and at not in {*used, *units}]


def about(table: Table, columns: list[int], words: set[str]) -> list[int]:
    return [column for column in columns if words & set(words_of(table.headers[column]))]


def unread_text(table: Table, used: Collection[int], others: int = _OTHERS_SHOWN) -> str:
    """All that look as if they matter, and then up to so many others; empty if there are none."""
    columns = unread(table, used)
    timed = [column for column in columns if unit_of(table.headers[column], "time")]
    weighty = sorted({*about(table, columns, _MATTERS), *timed})
    ranked = weighty + [column for column in columns if column not in weighty and others]
    return listed(map(table.title, ranked), max(len(weighty), others))


def mention_unread(
    table: Table, used: Collection[int], notify: Notify, of: str = "", others: int = _OTHERS_SHOWN
) -> None:
    if text := unread_text(table, used, others):
        notify(f"Not read, of the {of}: {text}." if of else f"Not read: {text}.")


def one_way_notices(table: Table) -> list[str]:
    """For a table of edges or lines that says that some lead only one way."""
    return [
        f"{table.title(column)} is not kept to: sensors travel both ways along every line."
        for column, header in enumerate(table.headers)
        if "".join(words_of(header)) in _ONE_WAY
        and any(normal(text) not in _BOTH_WAYS for text in set(table.texts(column)))
    ]
