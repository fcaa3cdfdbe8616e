"""Records as people read them: with headings in words, and without programs' indices."""

from typing import Any, Literal, NamedTuple

from .._generic import AnyProblem
from ._labels import poi_label
from ._records import Records, units_of

_LEFT_OUT = set("sensor_type base place poi first_poi last_poi first_row last_row line end".split())
_TITLES = {
    "revisit_gap": "Wait",
    "base_name": "Site",
    "first_name": "From",
    "last_name": "To",
    "first_position": "Starts",
    "last_position": "Ends",
    "lap_time": "Lap",
    "pois": "POIs",
    "late_pois": "Late POIs",
    "lateness": "Late by",
    "late_line": "Late",
    "every": "Flown every",
    "row": "Row in the file",
    "start": "Start in the lap",
    "type": "Sensor type",
}


class Column(NamedTuple):
    """One column of a table, with its heading and the kind of its values."""

    key: str
    title: str
    kind: Literal["text", "number", "time", "degrees", "date"]  # A time is in seconds.
    values: list[Any]


def headed(problem: AnyProblem, records: Records) -> list[Column]:
    """A column that is empty in every row is left out."""
    records, (_, length, time) = dict(records), units_of(problem)
    for name, pois in (("name", "poi"), ("first_name", "first_poi"), ("last_name", "last_poi")):
        if name in records and pois in records:
            pairs = zip(records[name], records[pois], strict=True)
            records[name] = [own or poi_label(problem, poi) for own, poi in pairs]
    columns = []
    for header, values in records.items():
        if header in _LEFT_OUT or all(value in (None, "") for value in values):
            continue
        column = Column(header, "", "text" if isinstance(values[0], str) else "number", values)
        if time and header.endswith(time):
            column = column._replace(key=header.removesuffix(time), kind="time")
        elif length and header.endswith(length):
            column = column._replace(key=header.removesuffix(length), title=f" ({length[1:]})")
        elif header in ("latitude", "longitude"):
            column = column._replace(kind="degrees")
        elif header in ("launch", "landing"):
            column = column._replace(kind="date")
        title = _TITLES.get(column.key, column.key.replace("_", " ").capitalize())
        columns.append(column._replace(title=title + column.title))
    return columns
