"""Barahona and Anbil's volume algorithm: ascent along a running mean of subgradients."""

from collections.abc import Callable, Iterator
from typing import NamedTuple

import numpy as np

from ...._lib.types import Floats
from .. import _tuning


class Step(NamedTuple):
    """The best value so far in an ascent."""

    best: float
    multipliers: Floats  # Those that gave it.


def ascend(
    evaluate: Callable[[Floats], tuple[float, Floats]],
    start: Floats,
    scales: Floats,
    lowest: Floats | float,
    target: Callable[[float], float],
) -> Iterator[Step]:
    """Maximise a concave function, given its value and a subgradient, until that stalls.

    A multiplier moves in proportion to its scale. `target` guesses the maximum from the best value.
    """

    def checked(multipliers: Floats) -> tuple[float, Floats]:
        value, slope = evaluate(multipliers)
        if not (np.isfinite(value) and np.isfinite(slope).all()):
            raise FloatingPointError("the relaxation's value is not a number")
        return value, slope

    centre, (best, direction) = start, checked(start)
    yield Step(best, centre)
    length, most_blend, failures, before, steps = _tuning.FIRST_STEP, _tuning.BLEND, 0, best, 0
    while length > _tuning.LEAST_STEP:
        free = np.where((centre <= lowest) & (direction < 0), 0, direction)
        norm = float(free @ (scales * free))
        if not norm > 0:
            # A subproblem may tune multipliers of its own, and so give more at the same prices.
            value, direction = checked(centre)
            if not value > best + _tuning.PROGRESS * abs(best):
                return
            yield Step(best := value, centre)
            continue
        trial = np.maximum(centre + length * (target(best) - best) / norm * scales * free, lowest)
        value, slope = checked(trial)
        change = slope - direction
        # The blend that makes the mean shortest, within limits.
        blend = -float(direction @ (scales * change)) / max(
            float(change @ (scales * change)), 1e-300
        )
        blend = min(max(blend, most_blend / 10), most_blend)
        if value > best:
            centre, best, failures = trial, value, 0
            if slope @ (scales * direction) >= 0:
                length = min(length * _tuning.STEP_GROWTH, _tuning.LONGEST_STEP)
        elif (failures := failures + 1) == _tuning.FAILURES:
            length, failures = length * _tuning.STEP_SHRINKING, 0
        direction = direction + blend * change
        yield Step(best, centre)
        if (steps := steps + 1) % _tuning.WINDOW == 0:
            if best - before < _tuning.PROGRESS * abs(best):
                if most_blend <= _tuning.LEAST_BLEND:
                    return
                most_blend /= 3.2
            before = best
