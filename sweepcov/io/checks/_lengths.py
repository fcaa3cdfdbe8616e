"""Lengths that a table states, beside those that its coordinates give."""

import numpy as np

from ..._lib.spelling import option
from ..._lib.text import length_text, listed
from ..._lib.types import Flags, Floats
from ...model.survey import METRES
from ...model.units import LENGTH_NAMES
from .._options import Reading
from .._source import Doubt
from ..tables import Column, NumberReader, Table, unit_of
from ._chain import thinned
from ._labels import row_labels

SLACK = 150.0  # Metres by which two places may seem farther apart than the line between is long,
_SURVEY_ERROR = 1.25  # beyond this factor.
_WINDING = 2.5  # A line that is longer than this between most places is in some other unit,
_LONE_WINDING = 8  # and one that is longer than this between any two has a slip,
_LONE_SLACK = 500.0  # unless it is a loop of up to these metres.
_SLIGHT = 0.002  # Slips that come to less than this share of a network are named with no warning.


def lengths_in(table: Table, column: int, unit: str | None, reading: Reading) -> tuple[Column, str]:
    """A column in metres, and the unit to show it in. `unit` wins over the header's."""
    stated = unit_of(table.headers[column], "length")
    if unit and stated and LENGTH_NAMES[unit] != LENGTH_NAMES[stated]:
        reading.notify(
            f"Warning: {option('unit', unit)} overrides the unit in {table.title(column)}."
        )
    remedy = f"give one, as in {option('unit', 'km')}"
    reader = NumberReader(
        table, column, reading.decimal, reading.notify, "length", unit or stated, remedy
    )
    return reader.read(), reader.shown or "m"


def shortfalls(lengths: Floats, chords: Floats, slack: float = SLACK) -> Floats:
    """By how much each length is too short to span its chord, with room for a survey's errors."""
    return np.maximum(chords - _SURVEY_ERROR * lengths - slack, 0)


def winding(lengths: Floats, chords: Floats, least: int) -> float | None:
    """How many times their chords most lengths are, if that is more than any line winds."""
    telling = chords > SLACK / 10
    if np.count_nonzero(telling) < least:
        return None
    ratio = float(np.quantile(thinned(lengths[telling] / chords[telling]), 0.25))
    return ratio if ratio > _WINDING else None


def disagreement(
    table: Table, column: int, unit: str, lengths: Floats, ground: Floats, is_traced: Flags
) -> str | None:
    """A notice of what is wrong with edges' lengths, if anything.

    `ground` is the length of an edge's shape where that is traced, and otherwise its chord. NaN
    stands for a length that is not known.
    """
    rows = np.flatnonzero(~np.isnan(lengths + ground))
    lengths, ground, is_traced = lengths[rows], ground[rows], is_traced[rows]
    fault = f"{table.title(column)} and the coordinates disagree"
    is_short = shortfalls(lengths, ground) > 0
    is_long = np.where(
        is_traced, shortfalls(ground, lengths) > 0, lengths > _LONE_WINDING * ground + _LONE_SLACK
    )
    wrong = np.flatnonzero(is_short | is_long & (ground > 0))
    are_too_small = (ground > _WINDING * lengths) & (ground > SLACK / 10)
    most = max(len(rows) / 2, 1)
    if winding(lengths, ground, 2) or are_too_small.sum() > most or len(wrong) > most:
        stated, measured = float(lengths.sum()), float(ground.sum())
        fitting = _fitting_unit(stated / METRES[unit], measured)
        return Doubt(
            f"{fault}: the edges are {length_text(stated)} long by the one, and "
            f"{length_text(measured)} by the other. "
            + (f"They agree with {option('unit', fitting)}." if fitting else "Check the unit.")
        )
    if len(wrong) == 0:
        return None
    worst = wrong[np.argsort(-np.abs(lengths - ground)[wrong], kind="stable")[:3]]
    pairs = zip(row_labels(table, rows[worst]), lengths[worst], ground[worst], strict=True)
    faults = (
        f"{label} is {length_text(own)} by the one and {length_text(other)} by the other"
        for label, own, other in pairs
    )
    notice = f"{fault}: {listed(faults, 3, len(wrong))}. Check those rows, and their nodes."
    is_slight = np.abs(lengths - ground)[wrong].sum() < _SLIGHT * lengths.sum()
    return notice if is_slight else Doubt(notice)


def _fitting_unit(number: float, metres: float) -> str | None:
    fits = (unit for unit in ("m", "km", "ft", "mi") if 0.9 < number * METRES[unit] / metres < 1.5)
    return next(fits, None) if metres else None
