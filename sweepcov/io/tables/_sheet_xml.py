"""What an .xlsx sheet holds beyond its values: its extent, hidden rows and unsaved formulas."""

import posixpath
import re
import zipfile
from functools import lru_cache
from xml.parsers import expat

from ..._lib.text import quoted
from .._source import Source

MAX_CELLS = 50_000_000
MAX_SPARSE_CELLS = 5_000_000
_SPARSE = 20  # Cells in a sheet's extent for each one that is filled.
_REFERENCE = re.compile(r"([A-Za-z]{1,3})([0-9]{1,9})")


class TooLarge(Exception):
    """The reader holds a sheet as a full rectangle, so one stray cell could exhaust memory."""


class SheetNotes:
    """One pass over a sheet's XML. Rows and columns count from 0."""

    def __init__(self, source: Source, xml: bytes, recalculate: bool) -> None:
        self.hidden_rows: list[int] = []
        self.hidden_columns: list[range] = []
        self.errors = 0
        #: The text of each formula that has no saved value.
        self.uncalculated: dict[tuple[int, int], str] = {}
        self._zeros: dict[tuple[int, int], str] | None = {} if recalculate else None
        self._row = self._column = -1
        self._height = self._width = self._filled = 0
        self._is_text = self._is_filled = False
        self._formula: list[str] | None = None
        self._value: list[str] | None = None

        if sum(map(xml.count, (b"<c ", b"<c>", b"<c/", b":c ", b":c>", b":c/"))) > MAX_CELLS:
            raise TooLarge(f"has more than the limit of {MAX_CELLS:,} cells")
        self._parser = _parser(source)
        self._parser.StartElementHandler = self._start
        self._parser.Parse(xml, True)
        extent = self._height * self._width
        if extent > max(MAX_SPARSE_CELLS, _SPARSE * self._filled):
            raise self._too_large(MAX_SPARSE_CELLS)
        # Some libraries save 0 for every formula, and ask the spreadsheet to calculate on opening.
        self.uncalculated |= self._zeros or {}

    def _start(self, tag: str, attributes: dict[str, str]) -> None:
        tag = tag.rpartition(":")[2]
        if tag == "c":
            self._start_cell(attributes)
        elif tag == "row":
            self._row = int(attributes["r"]) - 1 if "r" in attributes else self._row + 1
            self._column = -1
            if _is_true(attributes.get("hidden")) or attributes.get("ht") == "0":
                self.hidden_rows.append(self._row)
        elif tag == "col" and _is_true(attributes.get("hidden")):
            self.hidden_columns.append(range(int(attributes["min"]) - 1, int(attributes["max"])))
        elif tag in ("v", "is", "f"):
            self._fill()
            if tag == "f":
                self._formula, self._value = [], None
                self._parser.CharacterDataHandler = self._formula.append
                self._parser.EndElementHandler = self._end
            elif self._formula is not None:
                self._value = []
                self._parser.CharacterDataHandler = self._value.append

    def _start_cell(self, attributes: dict[str, str]) -> None:
        self._column += 1
        if "r" in attributes:
            reference = _REFERENCE.fullmatch(attributes["r"])
            if reference is None:
                raise ValueError(f"a cell is at {quoted(attributes['r'])}")
            self._row, self._column = int(reference[2]) - 1, _column_number(reference[1])
        kind = attributes.get("t")
        self.errors += kind == "e"
        self._is_text, self._is_filled = kind == "str", False

    def _fill(self) -> None:
        if not self._is_filled:
            self._is_filled = True
            self._filled += 1
            if self._row >= self._height or self._column >= self._width:
                self._height = max(self._height, self._row + 1)
                self._width = max(self._width, self._column + 1)
                if self._height * self._width > MAX_CELLS:
                    raise self._too_large(MAX_CELLS)

    def _end(self, tag: str) -> None:
        """Called only inside a cell that has a formula."""
        self._parser.CharacterDataHandler = None
        if tag.rpartition(":")[2] != "c":
            return
        place, formula = (self._row, self._column), "=" + "".join(self._formula or ())
        value = None if self._value is None else "".join(self._value).strip()
        if value is None or (value == "" and not self._is_text):
            self.uncalculated[place] = formula
        elif value != "0":
            self._zeros = None
        elif self._zeros is not None:
            self._zeros[place] = formula
        self._formula = self._parser.EndElementHandler = None

    def _too_large(self, limit: int) -> TooLarge:
        return TooLarge(
            f"spans {self._height:,} rows and {self._width:,} columns, past the limit of "
            f"{limit:,} cells. Delete any stray cell far from the table"
        )


class SheetIndex:
    """Finds each sheet's XML in the archive."""

    def __init__(self, source: Source, archive: zipfile.ZipFile) -> None:
        self._source, self._archive = source, archive
        self._members = {_key(name): name for name in archive.namelist()}
        if len(self._members) < len(archive.namelist()):
            raise source.error("it holds two parts of one name, so it is damaged")
        book = self._elements("xl/workbook.xml")
        links = self._elements("xl/_rels/workbook.xml.rels")
        targets = {link["Id"]: link["Target"] for tag, link in links if tag == "Relationship"}
        self._targets = {
            sheet["name"]: targets[sheet["id"]] for tag, sheet in book if tag == "sheet"
        }
        self._recalculate = any(_is_true(each.get("fullCalcOnLoad")) for _, each in book)

    def notes(self, sheet: str) -> SheetNotes:
        target = _key(self._targets[sheet])
        name = self._members[target if target.startswith("xl/") else f"xl/{target}"]
        return SheetNotes(self._source, self._archive.read(name), self._recalculate)

    def _elements(self, part: str) -> list[tuple[str, dict[str, str]]]:
        found = []

        def keep(tag: str, attributes: dict[str, str]) -> None:
            local = {name.rpartition(":")[2]: value for name, value in attributes.items()}
            found.append((tag.rpartition(":")[2], local))

        parser = _parser(self._source)
        parser.StartElementHandler = keep
        parser.Parse(self._archive.read(self._members[part]), True)
        return found


def _parser(source: Source) -> expat.XMLParserType:
    def refuse(*_: object) -> None:
        raise source.error("a part of it has a DOCTYPE, which no workbook has")

    parser = expat.ParserCreate()
    parser.StartDoctypeDeclHandler = refuse
    return parser


def _key(name: str) -> str:
    return posixpath.normpath(name.replace("\\", "/")).lstrip("/").lower()


def _is_true(value: str | None) -> bool:
    return value in ("1", "true")


@lru_cache(maxsize=1024)
def _column_number(letters: str) -> int:
    return sum((ord(char) - 64) * 26**at for at, char in enumerate(letters.upper()[::-1])) - 1
