"""Spans as a planner sees them: as lines and their lengths, not as so many POIs."""

import numpy as np

from .._generic import AnyProblem
from .._lib.text import counted, listed, printable
from .._lib.types import Flags, Floats, Ints
from ..model.survey import Unreached
from ._labels import rough_distance


def has_spans(problem: AnyProblem) -> bool:
    return problem._span_lengths is not None


def lengths_of(problem: AnyProblem) -> Floats:
    """Each POI's, which for a point is 0."""
    return np.zeros(len(problem)) if problem._span_lengths is None else problem._span_lengths


def extent(problem: AnyProblem, chosen: Flags | Ints | slice = slice(None)) -> str:
    """How much these POIs are: "12 POIs", "65.5 km", or "65.5 km and 12 POIs"."""
    return _extent(problem, lengths_of(problem)[chosen])


def amount(problem: AnyProblem, chosen: Flags | Ints) -> str:
    """Likewise, under the `late_heading` of a table, where a bare number counts POIs."""
    lengths = lengths_of(problem)[chosen]
    return _extent(problem, lengths) if has_spans(problem) and len(lengths) else f"{len(lengths):,}"


def late_heading(problem: AnyProblem) -> str:
    return "Late" if has_spans(problem) else "Late POIs"


def share_text(problem: AnyProblem, chosen: Flags) -> str:
    """Beside the whole: "3 of 12 POIs", or "3.2 km of 65.5 km"."""
    lengths, parts = lengths_of(problem), []
    if has_spans(problem) and (lengths[chosen].any() or not chosen.any()):
        own, whole = (rough_distance(problem, each.sum()) for each in (lengths[chosen], lengths))
        parts.append(f"{own} of {whole}")
    if (points := np.count_nonzero(lengths[chosen] == 0)) or not parts:
        parts.append(f"{points:,} of {counted(int(np.count_nonzero(lengths == 0)), 'POI')}")
    return " and ".join(parts)


def unreached_extent(problem: AnyProblem) -> str:
    """Empty if only sites were left out, or nothing."""
    lengths = [each.length for each in problem.survey.unreached if not each.is_site]
    return _extent(problem, np.array(lengths)) if lengths else ""


def unreached_label(problem: AnyProblem, each: Unreached) -> str:
    if each.length:
        return f"{rough_distance(problem, each.length)} of {each.name}"
    return f"the site {each.name}" if each.is_site else each.name


def unreached_text(problem: AnyProblem, most: int | None = None) -> str:
    names = [printable(unreached_label(problem, each), 80) for each in problem.survey.unreached]
    parts = [unreached_extent(problem), listed(names, len(names) if most is None else most)]
    return f"Not reached, and left out: {': '.join(filter(None, parts))}"


def lines_of(problem: AnyProblem) -> tuple[Ints, Ints]:
    """The spans, line by line, and where each line starts among them.

    Spans with the same name, row and period are one line. So are those that have only a period.
    """
    spans, rows = np.flatnonzero(lengths_of(problem)), problem.survey.rows
    numbers: dict[object, int] = {}
    keys = (
        (problem.names and problem.names[poi], rows is not None and rows[poi], problem.periods[poi])
        for poi in spans.tolist()
    )
    lines = np.array([numbers.setdefault(key, len(numbers)) for key in keys], np.intp)
    order = np.argsort(lines, kind="stable")
    return spans[order], np.flatnonzero(np.diff(lines[order], prepend=-1))


def latest_of(problem: AnyProblem, lateness: Floats) -> Ints:
    """The late POIs, with the latest first. A line has only its worst span among them."""
    return one_a_line(problem, np.argsort(-lateness, kind="stable")[: np.count_nonzero(lateness)])


def one_a_line(problem: AnyProblem, pois: Ints) -> Ints:
    """These POIs in their order, less each span that follows another of its line."""
    if not has_spans(problem):
        return pois
    (spans, firsts), groups = lines_of(problem), np.arange(len(problem))
    groups[spans] = spans[firsts].repeat(np.diff(firsts, append=len(spans)))
    return pois[np.sort(np.unique(groups[pois], return_index=True)[1])]


def _extent(problem: AnyProblem, lengths: Floats) -> str:
    points = counted(int(np.count_nonzero(lengths == 0)), "POI")
    if not lengths.any():
        return points
    line = rough_distance(problem, float(lengths.sum()))
    if problem.survey.unit is None:
        line = f"a length of {line}"
    return line if lengths.all() else f"{line} and {points}"
