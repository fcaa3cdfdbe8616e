"""POIs that are pieces of line, to be flown from either end to the other."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from .._lib import checks
from .._lib.types import Floats, Ints
from ..errors import InputError
from .space import Network, Space, checked_places

_ROUNDING = 1e-6  # The share by which a length that was measured otherwise may fall short.
_ROUNDING_ON_EARTH = 0.01  # And the metres.


def checked_spans(
    space: Space, starts: Ints, ends: Any, lengths: Any
) -> tuple[Ints, Floats] | tuple[None, None]:
    """The ends and the lengths; or None for both, if every POI is a point."""
    if ends is None and lengths is None:
        return None, None
    finishes = (
        starts if ends is None else checked_places(space, _filled(space, ends, starts), "ends")
    )
    if len(finishes) != len(starts):
        raise InputError(f"ends has {len(finishes)} values, but there are {len(starts)} POIs")
    apart = space._metric.fork().distances(starts, finishes)
    if (is_parted := np.isinf(apart)).any():
        apart[is_parted] = _across_zones(space, starts, finishes, is_parted)
    if lengths is None:
        lengths = apart
    given = checks.per_poi(lengths, "lengths", len(starts), "non-negative", "POIs")
    allowed = _ROUNDING * apart + (_ROUNDING_ON_EARTH if getattr(space, "degrees", False) else 0)
    if (is_short := given < apart - allowed).any():
        poi = int(np.argmax(is_short))
        raise InputError(
            f"lengths[{poi}] is {given[poi]:.10g}, but that span's ends, places {starts[poi]} and "
            f"{finishes[poi]}, are {apart[poi]:.10g} apart. No span is shorter than the distance "
            "between its ends"
        )
    if not given.any() and (finishes == starts).all():
        return None, None
    return finishes, checks.frozen(np.maximum(given, apart))


def check_shapes(
    shapes: Sequence[Ints] | None, space: Space, starts: Ints, ends: Ints | None
) -> None:
    if shapes is None:
        return
    places, lasts = np.concatenate(shapes), np.cumsum([len(own) for own in shapes]) - 1
    if places.max() >= len(space):
        raise InputError(f"the survey has a shape past the last of the {len(space):,} places")
    is_astray = places[np.append(0, lasts[:-1] + 1)] != starts
    is_astray |= places[lasts] != (starts if ends is None else ends)
    if is_astray.any():
        raise InputError(
            f"the survey's shape of POI {np.argmax(is_astray)} does not join its two ends"
        )
    if isinstance(space, Network):
        steps = np.setdiff1d(np.arange(len(places)), lasts)
        legs = np.sort(np.column_stack([places[steps], places[steps + 1]])) @ (len(space), 1)
        if not (is_edge := np.isin(legs, np.sort(space.ends) @ (len(space), 1))).all():
            poi = np.searchsorted(lasts, steps[np.argmin(is_edge)])
            raise InputError(f"the survey's shape of POI {poi} leaves the network's edges")


def _filled(space: Space, ends: Any, starts: Ints) -> Any:
    """In a list, None stands for a point."""
    if not isinstance(ends, list | tuple) or len(ends) != len(starts) or None not in ends:
        return ends
    is_given, filled = np.array([end is not None for end in ends]), starts.copy()
    if is_given.any():
        filled[is_given] = checked_places(space, [end for end in ends if end is not None], "ends")
    return filled


def _across_zones(space: Space, starts: Ints, ends: Ints, is_parted: Any) -> Floats:
    """Such a span cannot be flown, which the solver will say. On a network it is a mistake."""
    if (straight := getattr(space, "_straight", None)) is None:
        poi = int(np.argmax(is_parted))
        raise InputError(
            f"span {poi} leads from place {starts[poi]} to place {ends[poi]}, but the network has "
            "no way between them"
        )
    return np.asarray(straight.distances(starts[is_parted], ends[is_parted]))
