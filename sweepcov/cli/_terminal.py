"""Everything that the commands show. A user's text never passes through rich's markup."""

import sys
import time
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager

from .._text import printable
from ..errors import import_extra


class Exit:
    OK = 0
    NO_PLAN = 1
    BAD_INPUT = 2
    INTERRUPTED = 130


def notify(message: str) -> None:
    print("\n".join(map(printable, message.split("\n"))), file=sys.stderr)


def print_table(headers: Sequence[str], rows: Iterable[Sequence[str] | str], align: str) -> None:
    """`align` has "<" or ">" for each column. A row that is one string spans the table."""
    cells = import_extra("rich.cells", "", "The command line")
    lines = [headers, *rows]
    table = [line for line in lines if not isinstance(line, str)]
    widths = [max(map(cells.cell_len, column)) for column in zip(*table, strict=True)]
    for line in lines:
        if not isinstance(line, str):
            padding = [
                " " * (w - cells.cell_len(text)) for text, w in zip(line, widths, strict=True)
            ]
            line = "  ".join(
                text + pad if side == "<" else pad + text
                for text, pad, side in zip(line, padding, align, strict=True)
            )
        print(line.rstrip())


@contextmanager
def progress(describe: Callable[[], str]) -> Iterator[None]:
    """Show a live line on standard error, if that is a terminal."""
    if not sys.stderr.isatty():
        yield
        return
    console, live, text = (
        import_extra(f"rich.{module}", "", "The command line")
        for module in ("console", "live", "text")
    )
    started = time.perf_counter()
    with live.Live(
        console=console.Console(stderr=True),
        get_renderable=lambda: text.Text(f"{time.perf_counter() - started:.1f} s  {describe()}"),
        transient=True,
        redirect_stdout=False,
        redirect_stderr=False,
    ):
        yield
