"""Conditions on a column, as the `where` options give them."""

import re
from collections.abc import Iterable, Mapping
from typing import NamedTuple, Self, TypeAlias

from .._lib.spelling import option
from .._lib.text import quoted
from ..errors import InputError

#: By column, which may end in a comparison: a value, or a list of them. Or texts such as "a<=5".
Conditions: TypeAlias = Mapping[str, object] | Iterable[tuple[str, object] | str]

_SIGNS = {"==": "=", "<>": "!=", "≠": "!=", "≤": "<=", "≥": ">=", "=<": "<=", "=>": ">="}
_SIGN = "<=|>=|!=|==|<>|=<|=>|[=<>≠≤≥]"
_CONDITION = re.compile(rf"(.*?)\s*({_SIGN})\s*(.*)", re.DOTALL)
_COLUMN = re.compile(rf"(.*?)\s*({_SIGN})?\s*", re.DOTALL)


class Condition(NamedTuple):
    """A test of one column, such as ``kV>=110``."""

    column: str
    sign: str  # "=", "!=", "<", "<=", ">" or ">=".
    values: tuple[str, ...]  # Any one of them, where the sign is "="; none of them, for "!=".

    @classmethod
    def of_text(cls, text: str) -> Self:
        if (match := _CONDITION.fullmatch(text)) is None or not match[1]:
            raise InputError(
                f"{quoted(text)} is not of the form COLUMN=VALUE; the sign may also be !=, <, <=, "
                "> or >="
            )
        return cls(match[1], _SIGNS.get(match[2], match[2]), (match[3],))

    @property
    def wanted(self) -> str:
        """For a message, as in: no row has ... in that column."""
        values = " or ".join(map(quoted, self.values))
        if self.sign == "=":
            return values
        return f"anything but {values}" if self.sign == "!=" else f"a value {self.sign} {values}"


def conditions_in(where: Conditions | None) -> list[Condition]:
    """Values that are given for one column with "=" add up to a choice among them."""
    if isinstance(where, str):
        where = [where]
    conditions: list[Condition] = []
    for given in where.items() if isinstance(where, Mapping) else where or ():
        new = Condition.of_text(given) if isinstance(given, str) else _of_pair(*given)
        same = [at for at, old in enumerate(conditions) if old[:2] == (new.column, "=") == new[:2]]
        if same:
            conditions[same[0]] = new._replace(values=conditions[same[0]].values + new.values)
        else:
            conditions.append(new)
    return conditions


def _of_pair(column: object, value: object) -> Condition:
    match = _COLUMN.fullmatch(str(column))
    assert match is not None  # Any text matches.
    sign = _SIGNS.get(match[2], match[2] or "=")
    values = tuple(map(str, value if isinstance(value, list | tuple | set) else [value]))
    if not values or (len(values) > 1 and sign not in ("=", "!=")):
        raise InputError(f"{option('where')}: {quoted(column)} needs one value, not {len(values)}")
    return Condition(match[1], sign, values)
