"""Checks on the numbers that callers pass in. Kernels trust whatever gets past these."""

import math
import reprlib
from collections.abc import Collection
from datetime import timedelta
from decimal import Decimal
from numbers import Real
from typing import Any, Literal, TypeVar

import numpy as np
from numpy.typing import NDArray

from ..errors import InputError
from .types import Floats

Sign = Literal["finite", "positive", "non-negative"]
_Array = TypeVar("_Array", bound=NDArray[Any])


def number(value: object, name: str, sign: Sign = "finite") -> float:
    """Return `value` as a finite float of the given sign."""
    if isinstance(value, bool | np.timedelta64) or not isinstance(value, Real | Decimal):
        raise InputError(f"{name} must be a number, not {reprlib.repr(value)}")
    try:
        result = float(value)
    except OverflowError:
        result = math.inf
    if not math.isfinite(result):
        raise InputError(f"{name} must be finite, not {result}")
    if (sign == "positive" and result <= 0) or (sign == "non-negative" and result < 0):
        raise InputError(f"{name} must be {sign}, not {result:.12g}")
    return result


def whole(value: object, name: str, least: int = 0) -> int:
    """Return `value` as an int of at least `least`."""
    result = number(value, name)
    if not result.is_integer() or result < least:
        raise InputError(f"{name} must be a whole number of at least {least}, not {result:.12g}")
    return int(value) if isinstance(value, int) else int(result)


def seconds(value: object, name: str) -> float:
    """Return a time limit, which is infinite for None."""
    limit = in_seconds(value, name)
    return math.inf if limit is None or limit == math.inf else number(limit, name, "non-negative")


def in_seconds(times: Any, name: str) -> Any:
    """A time or an array of them, with any timedelta of Python, NumPy or pandas as its seconds."""
    if isinstance(times, timedelta):
        return times.total_seconds()
    try:
        array = np.asarray(times)
    except ValueError:
        return times  # Whoever reads it as numbers says what is wrong.
    if array.dtype.kind not in "mO" or np.ma.is_masked(times):
        return times
    if isinstance(times, list | tuple):  # NumPy would lend one item's unit to a plain number.
        return [in_seconds(each, name) for each in times]
    if array.dtype.kind == "O":
        return in_seconds(array.tolist(), name) if array.ndim else times
    if np.datetime_data(array.dtype)[0] in ("generic", "M", "Y") and not np.isnat(array).all():
        raise InputError(f"{name} is a {array.dtype}, which is no fixed number of seconds")
    return array / np.timedelta64(1, "s")


def probability(value: object, name: str) -> float:
    result = number(value, name)
    if not 0 <= result <= 1:
        raise InputError(f"{name} must be between 0 and 1, not {result:.12g}")
    return result


def choice(value: object, name: str, options: Collection[str]) -> None:
    if not isinstance(value, str) or value not in options:
        raise InputError(f"{name} must be one of {', '.join(options)}; not {reprlib.repr(value)}")


def generator(rng: int | np.random.Generator | None) -> np.random.Generator:
    try:
        return np.random.default_rng(rng)
    except (TypeError, ValueError):
        raise InputError(f"rng must be a seed of 0 or more, or a Generator, not {rng!r}") from None


def frozen(array: _Array) -> _Array:
    array.flags.writeable = False
    return array


def floats(values: Any, name: str, sign: Sign = "finite") -> Floats:
    """Return a read-only float copy of `values`, of any shape."""
    if np.ma.is_masked(values):
        raise InputError(f"{name} has masked values; fill or remove them")
    try:
        given = np.asarray(values)
    except ValueError:
        raise InputError(f"{name} must be numbers in rows of one length") from None
    if given.dtype.kind in "mM":
        raise InputError(f"{name} must be plain numbers, not {given.dtype}")
    if given.dtype.kind not in "fiu":
        for index, value in np.ndenumerate(np.asarray(values, dtype=object)):
            number(value, _place(name, index), sign)
    array = np.array(given, dtype=np.float64, order="C")
    good = np.isfinite(array)
    if sign != "finite":
        good &= array > 0 if sign == "positive" else array >= 0
    if not good.all():
        index = np.unravel_index(np.argmin(good), array.shape)
        number(float(array[index]), _place(name, index), sign)
    return frozen(array)


def per_poi(values: Any, name: str, size: int, sign: Sign, counted: str = "positions") -> Floats:
    """Return one float for each POI; a scalar applies to all."""
    array = floats(values, name, sign)
    if array.ndim == 0:
        return frozen(np.full(size, array))
    if array.shape != (size,):
        found = f"{len(array)} values" if array.ndim == 1 else f"shape {array.shape}"
        raise InputError(f"{name} has {found}, but there are {size} {counted}")
    return array


def _place(name: str, index: tuple[Any, ...]) -> str:
    return name + "".join(f"[{part}]" for part in index)
