"""The two formulations. In both, a column is a patrol of one type, and the last rows are counts."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from ..._lib.types import Floats, Ints, Patrols
from ...errors import InputError
from ...model.penalty import OnTime
from ..run import Run
from ._columns import last_affordable

# HiGHS takes roughly 1 kB a column and 100 B a non-zero entry; these keep it to a few GiB.
_MAX_COLUMNS = 2_000_000
_MAX_ENTRIES = 20_000_000


class Program(NamedTuple):
    """Columns, their costs, and constraints ``lower <= matrix @ x <= upper`` in CSC form."""

    kinds: Ints
    firsts: Ints
    lasts: Ints
    costs: Floats
    matrix: tuple[Floats, Ints, Ints]
    lower: Floats
    upper: Floats


def cover(run: Run, ceiling: float) -> Program:
    """As the paper has it: every POI lies in a chosen set."""
    size = run.model.size
    _check_size("cover", size * run.model.types)
    if isinstance(run.problem.penalty, OnTime):
        shortest = longest = _coverage(run)
    else:
        shortest = np.tile(np.arange(size, dtype=np.int32), (run.model.types, 1))
        positions = run.problem.positions
        # Generous by a margin; the few patrols that are too long after all cost infinity.
        ends = positions + run.model.max_lengths[:, None] * (1 + 1e-6)
        longest = np.searchsorted(positions, np.nextafter(ends, np.inf), side="right") - 1
    choices = longest - shortest + 1.0
    entries = choices * ((shortest + longest) / 2 - np.arange(size) + 2)
    _check_size("cover", int(choices.sum()), int(entries.sum()))

    kinds, firsts, lasts, costs = _columns(run, shortest, longest)
    heights = lasts - firsts + 2
    rows = _ranges(firsts, heights)
    starts = np.concatenate([[0], np.cumsum(heights)])
    rows[starts[1:] - 1] = size + kinds
    lower = np.concatenate([np.ones(size), np.zeros(run.model.types)])
    upper = np.concatenate([np.full(size, np.inf), run.model.counts])
    return Program(kinds, firsts, lasts, costs, (np.ones(len(rows)), rows, starts), lower, upper)


def flow(run: Run, ceiling: float) -> Program:
    """A unit of flow from before the first POI to after the last, with a patrol as an arc.

    Two sorts of column are left out. An on-time patrol that could be longer is never needed,
    because lengthening it shrinks the next. A patrol dearer than `ceiling`, the cost of a known
    plan, is in no better one.
    """
    size = run.model.size
    _check_size("flow", size * run.model.types)
    shortest = _coverage(run)
    longest = np.empty_like(shortest)
    columns = last_affordable(run.model, ceiling, shortest, longest, _MAX_COLUMNS, run.clock)
    _check_size("flow", columns)

    kinds, firsts, lasts, costs = _columns(run, shortest, longest)
    rows = np.column_stack([firsts, lasts + 1, size + 1 + kinds]).ravel()
    matrix = np.tile([1.0, -1.0, 1.0], len(kinds)), rows, np.arange(0, len(rows) + 1, 3)
    balance = np.concatenate([[1], np.zeros(size - 1), [-1]])
    lower = np.concatenate([balance, np.zeros(run.model.types)])
    upper = np.concatenate([balance, run.model.counts])
    return Program(kinds, firsts, lasts, costs, matrix, lower, upper)


FORMULATIONS: dict[str, Callable[[Run, float], Program]] = {"flow": flow, "cover": cover}


def patrols_of(program: Program, chosen: Ints) -> Patrols:
    """Trim the overlaps out of the chosen columns."""
    chosen = chosen[np.argsort(program.firsts[chosen], kind="stable")]
    reached = np.maximum.accumulate(program.lasts[chosen])
    useful = chosen[np.diff(reached, prepend=-1) > 0]
    return program.kinds[useful], program.lasts[useful]


def _check_size(formulation: str, columns: int, entries: int = 0) -> None:
    if columns > _MAX_COLUMNS or entries > _MAX_ENTRIES:
        raise InputError(
            f"the {formulation} program would be too large for memory: it passes the limit of "
            f"{_MAX_COLUMNS:,} columns or {_MAX_ENTRIES:,} non-zero entries. "
            'Use method "exact", which proves the same optimum'
        )


def _coverage(run: Run) -> Ints:
    return np.array([run.model.coverage(kind) for kind in range(run.model.types)])


def _columns(run: Run, shortest: Ints, longest: Ints) -> tuple[Ints, Ints, Ints, Floats]:
    """Every allowed patrol whose last POI is in the range given for its type and first POI."""
    choices = (longest - shortest + 1).ravel()
    kinds, firsts = np.divmod(
        np.arange(len(choices), dtype=np.int32).repeat(choices), run.model.size
    )
    lasts = _ranges(shortest.ravel(), choices)
    costs = run.model.patrol_costs(kinds, firsts, lasts, run.clock)
    allowed = np.isfinite(costs)
    return kinds[allowed], firsts[allowed], lasts[allowed], costs[allowed]


def _ranges(starts: Ints, sizes: Ints) -> Ints:
    """The ranges ``start, ..., start + size - 1``, end to end."""
    offsets = (starts - (np.cumsum(sizes) - sizes)).astype(np.int32)
    return np.arange(sizes.sum(), dtype=np.int32) + offsets.repeat(sizes)
