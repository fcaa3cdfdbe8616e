"""Do a table's positions describe one line? Its coordinates can tell, and so can its order."""

import numpy as np

from ..._lib.spelling import option
from ..._lib.text import figure, listed, printable, quoted
from ..._lib.types import Floats, Ints
from ...errors import InputError
from ...geo import norms
from ...model.survey import METRES
from .._options import Reading
from .._source import Doubt
from ..checks import SLACK, Chain, parting, row_labels, shortfalls, thinned, winding
from ..tables import Table, bare_numbers, values_in
from ._placed import Placed

_ACROSS, _ACROSS_SHARE = (
    500.0,
    0.1,
)  # The most between two POIs that face each other across the line.
_GROSS = 0.5  # Impossible distance, as a share of the span, past which the reading cannot be right.
_SHORTEST_RUN = _FEWEST_RESTARTS = 3  # Either shows that the positions are not merely shuffled.


class SeveralLines(InputError):
    """The positions are those of several lines, and a column parts them."""


class Disagreement(Exception):
    """The positions and the coordinates cannot both be right."""


class HoldsGaps(Disagreement):
    """The column holds the distance between neighbours."""


def check_agreement(placed: Placed, table: Table, positions: Floats, chain: Chain) -> None:
    """No two POIs can be farther apart on the ground than along their line."""
    column = placed.columns.get("position", placed.columns.get("gap", 0))
    title, span = table.title(column), float(np.ptp(positions))
    whole_units = not (thinned(positions) / METRES[placed.unit] % 1).any()
    slack = SLACK + METRES[placed.unit] * whole_units
    is_sorted = bool((positions[1:] >= positions[:-1]).all())
    order = np.arange(len(positions)) if is_sorted else np.argsort(positions, kind="stable")

    def excess(rows: Ints) -> Floats:
        chords = norms(np.diff(chain.points[rows], axis=0))
        steps = np.diff(positions[rows])
        faces = (steps <= SLACK) & (chords <= min(_ACROSS, _ACROSS_SHARE * span))
        return np.where(faces, 0, shortfalls(steps, chords, slack))

    def misfit(labels: Ints) -> float:
        # Any column that alternates keeps two neighbours apart, and so hides one bad pair.
        if count < _FEWEST_RESTARTS and np.count_nonzero(np.diff(labels[order])) > count:
            return 1
        rows = np.lexsort((positions, labels))
        return float(excess(rows)[np.diff(labels[rows]) == 0].sum() / impossible.sum())

    impossible = excess(order)
    # Between close POIs the slack hides any fault, so a few distant ones are compared too.
    for few in (6, 2):
        if not impossible.any():
            order = order[np.unique(np.linspace(0, len(order) - 1, few).astype(int))]
            impossible = excess(order)
    if not impossible.any():
        _check_scale(title, placed.unit, positions, chain)
        return

    count, worst = int(np.count_nonzero(impossible)), order[np.argmax(impossible) :][:2]
    one, other = row_labels(table, worst)
    fault = (
        f"{title} and the coordinates disagree: {one} and {other} are "
        f"{figure(float(np.ptp(positions[worst])), 0)} m apart by the one, and "
        f"{figure(float(norms(np.diff(chain.points[worst], axis=0))[0]), 0)} m by the other"
    )
    if "position" in placed.columns and _holds_spans(positions, chain):
        name = printable(table.headers[column])
        raise HoldsGaps(
            f"{fault}. It seems to hold the distance from each POI to its neighbour: give "
            f"{option('gap_column', name)}"
        )
    lines = parting(table, placed.columns.values(), misfit, 0.1)
    if lines and impossible.sum() > _GROSS * span:
        raise SeveralLines(f"{table.name}: {fault}. It holds several lines: {lines.advice(table)}")
    if lines:
        raise Disagreement(f"{fault}. The table may hold several lines: {lines.advice(table)}")
    raise Disagreement(
        f"{fault}{f' ({count - 1:,} more pairs disagree)' if count > 1 else ''}. Check those rows, "
        f"the unit ({placed.unit}), and that the table holds only one line"
    )


def _check_scale(title: str, unit: str, positions: Floats, chain: Chain) -> None:
    if ratio := winding(np.abs(np.diff(positions)), chain.chords, least=3):
        raise Disagreement(
            f"{title} puts most POIs over {figure(ratio, 1)} times as far apart as their "
            f"coordinates do. Check that its unit is {unit}"
        )


def _holds_spans(values: Floats, chain: Chain) -> bool:
    return any(
        np.mean((spans > 0.8 * chain.chords - 10) & (spans < 1.5 * chain.chords + 10)) >= 0.75
        for spans in (values[1:], values[:-1])
    )


def check_restarts(placed: Placed, reading: Reading) -> None:
    """With no coordinates to go by: positions that start again where a column changes value."""
    table, steps = placed.table, np.diff(placed.positions)
    assert table is not None
    for column in table.with_role("line"):
        if 1 < len(set(table.texts(column)) - {""}) < len(table):
            reading.notify(
                Doubt(
                    f"{table.title(column)} holds {values_in(table, column)}, and all are read as "
                    f"one path. {option('where', ...)} picks one."
                )
            )
            return
    direction = 1 if 2 * np.count_nonzero(steps < 0) <= len(steps) + 1 else -1
    restarts = np.flatnonzero(direction * steps < 0)
    runs = np.diff(restarts, prepend=-1, append=len(steps))
    is_in_runs = np.median(runs) >= _SHORTEST_RUN
    if len(restarts) < (1 if is_in_runs else _FEWEST_RESTARTS):
        return
    firsts, lasts = np.append(0, restarts + 1), np.append(restarts, len(steps))
    covered = np.abs(placed.positions[lasts] - placed.positions[firsts]).sum()
    if covered < (1 + _GROSS / 2) * np.ptp(placed.positions):
        return  # The runs hardly overlap: they are sections of one line, listed in another order.

    def misfit(labels: Ints) -> float:
        changes = np.flatnonzero(np.diff(labels))
        if len(changes) == labels.max():  # Each group's rows stand together.
            return len(np.setdiff1d(restarts, changes)) / len(restarts)
        return len(np.setxor1d(changes, restarts)) / len(restarts) if is_in_runs else 1

    if lines := parting(table, placed.columns.values(), misfit, 0.2):
        rows = listed(row_labels(table, restarts[:3] + 1), 3, len(restarts))
        reading.notify(
            Doubt(
                f"the positions start again at {rows}, and all are read as one path. The table may "
                f"hold several lines: {lines.advice(table)}."
            )
        )


def check_whole_kilometres(placed: Placed, reading: Reading) -> None:
    """Many POIs at each whole kilometre are a sign that the metres are in another column."""
    table, column = placed.table, placed.columns["position"]
    assert table is not None
    values = thinned(placed.positions) / METRES[placed.unit]
    if METRES[placed.unit] < 1000 or "remainder" in placed.columns or (values % 1).any():
        return
    if column + 1 < len(table.headers) and 3 * len(np.unique(values)) <= 2 * len(values):
        rests = bare_numbers(table.cells(column + 1), ".")
        ties = np.diff(placed.positions) == 0
        if (
            rests is not None
            and ties.any()
            and (np.diff(rests)[ties] > 0).all()
            and rests.max() > 50
        ):
            reading.notify(
                Doubt(
                    f"{table.title(column)} holds only whole numbers, and POIs share them. If "
                    f"{table.title(column + 1)} holds the metres to add, call it {quoted('m')}."
                )
            )
