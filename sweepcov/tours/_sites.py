"""What the places that may be a base cost, and how many sensors each can hold."""

from typing import Any, NamedTuple

import numpy as np

from .._lib import checks
from .._lib.types import Floats, Ints
from ..errors import InputError


class Sites(NamedTuple):
    """The distinct places, in rising order."""

    places: Ints
    costs: Floats
    capacities: Floats  # Infinite where there is no limit.

    @classmethod
    def of(cls, listed: Ints, costs: float | Floats, capacities: float | Floats | None) -> "Sites":
        places, firsts, site_of = np.unique(listed, return_index=True, return_inverse=True)
        columns = []
        for name, given in (("costs", costs), ("capacities", capacities)):
            values = np.broadcast_to(np.inf if given is None else given, len(listed))
            if (differs := values != values[firsts][site_of]).any():
                index = int(np.argmax(differs))
                raise InputError(
                    f"bases[{firsts[site_of[index]]}] and bases[{index}] are one place, but have "
                    f"different base_{name}"
                )
            columns.append(values[firsts].astype(float))
        return cls(places, *columns)

    def rows(self, places: Ints) -> Ints:
        return np.searchsorted(self.places, places)

    def held(self, bases: Ints, sensors: Ints) -> Floats:
        """The sensors at each site, from each tour's. A tour with no base has one below 0."""
        has_base = bases >= 0
        held = np.bincount(self.rows(bases[has_base]), sensors[has_base], len(self.places))
        return held.astype(float)


def checked_costs(costs: Any, bases: Ints | None) -> float | Floats:
    values = _for_each_base(checks.floats(costs, "base_costs", "non-negative"), "costs", bases)
    return float(values) if values.ndim == 0 else values


def checked_capacities(capacities: Any, bases: Ints | None) -> float | Floats | None:
    """In a list, None or infinity is no limit."""
    if capacities is None:
        return None
    given = np.array(capacities, object)
    is_free = np.isin(given, np.array([None, np.inf]))
    values = checks.floats(np.where(is_free, 1, given).tolist(), "base_capacities", "non-negative")
    values = _for_each_base(values, "capacities", bases)
    if (values % 1).any():
        raise InputError(
            f"base_capacities must be whole numbers, not {values[values % 1 > 0][0]:g}"
        )
    if not values.any():
        raise InputError("base_capacities is 0 at every base, so no sensor has anywhere to stay")
    values = checks.frozen(np.where(is_free, np.inf, values))
    return float(values) if values.ndim == 0 else values


def _for_each_base(values: Floats, name: str, bases: Ints | None) -> Floats:
    if values.ndim and bases is None:
        raise InputError(f"base_{name} is a list, but no bases are listed; give one number")
    if values.ndim and bases is not None and values.shape != bases.shape:
        raise InputError(f"base_{name} has {values.size} values, but there are {len(bases)} bases")
    return values
