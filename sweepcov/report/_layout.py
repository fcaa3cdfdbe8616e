"""Sentences and tables, laid out for a terminal or for a notebook. Users' text stays text."""

import html
import io
import re
import textwrap
from collections.abc import Iterable, Sequence
from typing import NamedTuple
from unicodedata import east_asian_width

from ..errors import import_extra

WIDTH = 80
_MOST_RICH_ROWS = 500  # rich takes about a millisecond over each.


class Table(NamedTuple):
    """`align` has "<" or ">" for each column, or "~" for names, which give way when it is tight."""

    headers: Sequence[str]
    rows: Sequence[Sequence[str]]
    align: str
    notes: Sequence[str] = ()
    shortens: bool = True  # Whether a name that gives way is cut short, or goes on below.


def wrapped(text: str, width: int = WIDTH) -> str:
    """Between sentences where it can be, so that each stays whole."""
    # A wide character takes two columns, so it is given a filler while lines are measured.
    filled = "".join(f"\0{char}" if east_asian_width(char) in "WF" else char for char in text)
    if len(filled) <= width:
        return text
    indent = "  " if text.startswith("- ") else ""
    lines: list[str] = []
    for sentence in re.split(r"(?<=[a-z)]\.) (?=[A-Z\d])", filled):
        lines += textwrap.wrap(
            sentence,
            width,
            initial_indent=indent if lines else "",
            subsequent_indent=indent,
            break_on_hyphens=False,
        )
    return "\n".join(lines).replace("\0", "")


def as_text(parts: Iterable[str | Table], width: int = WIDTH) -> str:
    """A blank line comes before each table but a leading one."""
    lines: list[str] = []
    for part in parts:
        if isinstance(part, str):
            lines.append(wrapped(part, width))
            continue
        if lines:
            lines.append("")
        is_long = len(part.rows) > _MOST_RICH_ROWS
        lines += [line.rstrip() for line in (_padded(part) if is_long else _fitted(part, width))]
        lines += [wrapped(note, width) for note in part.notes]
    return "\n".join(lines)


def as_html(parts: Iterable[str | Table]) -> str:
    def row(cells: Sequence[str], align: str, tag: str) -> str:
        sides = ("right" if side == ">" else "left" for side in align)
        pairs = zip(cells, sides, strict=True)
        return "".join(
            f'<{tag} style="text-align: {side}">{html.escape(cell)}</{tag}>' for cell, side in pairs
        )

    blocks = []
    for part in parts:
        if isinstance(part, str):
            blocks.append(f"<div>{html.escape(part)}</div>")
            continue
        body = "".join(f"<tr>{row(cells, part.align, 'td')}</tr>" for cells in part.rows)
        head = row(part.headers, part.align, "th")
        blocks.append(f"<table><thead><tr>{head}</tr></thead><tbody>{body}</tbody></table>")
        blocks += [f"<div><small>{html.escape(note)}</small></div>" for note in part.notes]
    # The classes keep a notebook from reading "$" in a name as mathematics.
    return '<div class="tex2jax_ignore mathjax_ignore">' + "\n".join(blocks) + "</div>"


def _fitted(table: Table, width: int) -> list[str]:
    consoles, tables, texts = (
        import_extra(f"rich.{module}", "", "A table") for module in ("console", "table", "text")
    )
    grid = tables.Table(box=None, pad_edge=False)
    for header, side in zip(table.headers, table.align, strict=True):
        justify = "right" if side == ">" else "left"
        grid.add_column(header, justify=justify, no_wrap=side != "~", overflow="fold")
    style = {"no_wrap": True, "overflow": "ellipsis"} if table.shortens else {}
    for cells in table.rows:
        grid.add_row(*(texts.Text(cell, **style) for cell in cells))
    page = io.StringIO()
    # The figures are never cut, even if they alone are too wide.
    columns = zip(table.align, table.headers, *table.rows, strict=True)
    least = sum(2 + (6 if side == "~" else max(map(len, cells))) for side, *cells in columns) - 2
    consoles.Console(
        file=page, width=max(width, least), height=25, color_system=None, force_jupyter=False
    ).print(grid)
    return page.getvalue().splitlines()


def _padded(table: Table) -> list[str]:
    cell_len = import_extra("rich.cells", "", "A table").cell_len
    lines = [table.headers, *table.rows]
    widths = [max(map(cell_len, column)) for column in zip(*lines, strict=True)]

    def padded(cell: str, width: int, side: str) -> str:
        padding = " " * (width - cell_len(cell))
        return str(padding + cell if side == ">" else cell + padding)

    return ["  ".join(map(padded, cells, widths, table.align)) for cells in lines]
