"""How a message names an option: as a keyword, unless the caller spells it another way."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from typing import TypeAlias

#: Takes a keyword and a value: None for the name alone, or ``...`` for one that the user chooses.
Spelling: TypeAlias = Callable[[str, object], str]


def _as_keyword(name: str, value: object) -> str:
    if name == "tours":  # In Python that is a reader of its own.
        return "read_network"
    if name == "on_time":
        return "penalty=OnTime()"
    if value is None:
        return name
    if isinstance(value, str):
        return f'{name}="{value}"'
    return f"{name}=..." if value is ... else f"{name}={value!r}"


_spelling: ContextVar[Spelling] = ContextVar("spelling", default=_as_keyword)


def option(name: str, value: object = None) -> str:
    """The keyword argument `name`, set to `value`, as the caller would write it.

    Examples
    --------
    >>> option("unit"), option("unit", "km"), option("vertices", True), option("route", ...)
    ('unit', 'unit="km"', 'vertices=True', 'route=...')
    """
    return _spelling.get()(name, value)


@contextmanager
def spelled(spelling: Spelling) -> Iterator[None]:
    token = _spelling.set(spelling)
    try:
        yield
    finally:
        _spelling.reset(token)


@contextmanager
def spelled_for(file: str) -> Iterator[None]:
    """While another file is read, such as the "edges", its own options are the ones to name."""
    outer = _spelling.get()

    def spelling(name: str, value: object) -> str:
        return outer(f"{file}_{name}" if name in ("sheet", "layer", "where") else name, value)

    with spelled(spelling):
        yield
