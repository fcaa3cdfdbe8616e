"""The radii of circular zones. A unit that is stated and not known is never metres."""

import re

import numpy as np

from ..._lib.types import Floats
from ...model.units import EXAMPLES, normal
from .._options import Reading
from ..maps import WIDEST_CIRCLE
from ..tables import UNIT_HEADERS, NumberReader, Table, unit_column, unit_of, words_of

_SIZES = {"radius": 1.0, "radio": 1.0, "rayon": 1.0, "raio": 1.0, "半径": 1.0, "diameter": 0.5}
#: Words that may follow "radius" in a header, and are no unit.
_NO_UNITS = set("inner outer min max zone circle value length size of the 1 2 3".split())


def radii_in(table: Table, reading: Reading) -> Floats | None:
    """In metres, with 0 for a row that has none. Of several radii, a row takes its largest."""
    columns = [at for at, header in enumerate(table.headers) if _share_of_width(header)]
    if not columns or not len(table):
        return None
    radii = [_read(table, column, reading) for column in columns]
    if len(columns) > 1:
        reading.notify(f"Each circular zone takes the largest of {table.list_columns(columns)}.")
    return np.asarray(np.max(radii, axis=0))


def _share_of_width(header: str) -> float:
    """1 for a radius, a half for a diameter, and 0 for any other column."""
    words = set(words_of(header))
    if words & UNIT_HEADERS or (
        "radio" in words and len(words) > 1 and not unit_of(header, "length")
    ):
        return 0.0
    return max((_SIZES.get(word, 0.0) for word in words), default=0.0)


def _read(table: Table, column: int, reading: Reading) -> Floats:
    header = table.headers[column]
    unit, by_row = unit_of(header, "length"), unit_column(table, column, "length")
    is_assumed = unit is None and by_row is None and not _may_state_a_unit(table, column)
    remedy = f'name its unit as one of {EXAMPLES["length"]}, as in "radius (m)"'
    unit = "m" if is_assumed else unit
    reader = NumberReader(table, column, reading.decimal, reading.notify, "length", unit, remedy)
    radii = reader.read().require("non-negative", 0.0) * _share_of_width(header)
    if (radii > WIDEST_CIRCLE).any():
        fault = f"is over the limit of {WIDEST_CIRCLE / 1000:,.0f} km"
        raise table.cell_error(int(np.argmax(radii)), column, fault)
    said = f"Circular zones have their radius from {table.title(column)}"
    if is_assumed and not all(re.search("[a-z]$", normal(text)) for text in table.texts(column)):
        reading.notify(
            f"Warning: {said[0].lower()}{said[1:]}, which has no unit; it is taken as m."
        )
    else:
        reading.notify(f"{said}." if unit is None or is_assumed else f"{said}, in {unit}.")
    return radii


def _may_state_a_unit(table: Table, column: int) -> bool:
    header = table.headers[column]
    words = words_of(header)
    last = max(at for at, word in enumerate(words) if word in _SIZES)
    subjects = [
        set(words_of(other)) - {"of", "measure"}
        for other in table.headers
        if UNIT_HEADERS & set(words_of(other))
    ]
    has_a_column = any(subject - UNIT_HEADERS <= set(words) for subject in subjects)
    return bool(re.search(r"[(\[]", header) or set(words[last + 1 :]) - _NO_UNITS or has_a_column)
