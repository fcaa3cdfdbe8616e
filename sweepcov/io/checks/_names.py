"""Finds things by name, and tells when one name stands for several things or for none."""

import re
from collections.abc import Callable, Iterable

import numpy as np

from ..._lib.types import Ints
from ..tables import Table, key_of

NONE, SEVERAL = -1, -2
#: What people and programs write where they have no name to give.
PLACEHOLDERS = set(
    "unknown|unk|unnamed|undefined|none|null|<null>|nil|nan|n/a|#n/a|na|<na>|n.a.|tbd|tbc|-|--|---|"
    "\N{EN DASH}|\N{EM DASH}|?|??|-1|-999|-9999|unbekannt|inconnu|desconocido".split("|")
)


class Names:
    """Names are matched as typed, or as our own CSV guards them."""

    def __init__(
        self, names: Iterable[tuple[str, int]], key: Callable[[str], str] = key_of
    ) -> None:
        self._key, self._found = key, dict[str, int]()
        for name, index in names:
            if self._found.setdefault(key(name), index) != index:
                self._found[key(name)] = SEVERAL

    def __len__(self) -> int:
        return len(self._found)

    def find(self, texts: list[str]) -> Ints:
        """Each one's index, or else NONE or SEVERAL."""
        found = {text: self._one(text) if text else NONE for text in set(texts)}
        return np.fromiter(map(found.__getitem__, texts), np.intp, len(texts))

    def _one(self, text: str) -> int:
        found = self._found.get(self._key(text), NONE)
        if found == NONE and "'" in text:
            return self._found.get(self._key(re.sub(r"(^|;)'", r"\1", text)), NONE)
        return found


def known(table: Table, found: Ints, column: int, what: str) -> Ints:
    """What `Names.find` found for a column, in which each cell must name one thing."""
    if (found < 0).any():
        row = int(np.argmax(found < 0))
        fault = "names no" if found[row] == NONE else "names more than one"
        raise table.cell_error(row, column, f"{fault} {what}")
    return found
