"""Everything that the commands show. A user's text never passes through rich's markup."""

import shutil
import sys
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager

from .._lib.text import printable
from ..errors import import_extra
from ..report import WIDTH, Table, as_text


class Exit:
    """The command's exit statuses."""

    OK = 0
    NO_PLAN = 1
    BAD_INPUT = 2
    INTERRUPTED = 130


def notify(message: str) -> None:
    print("\n".join(map(printable, message.split("\n"))), file=sys.stderr)


def show(*parts: str | Table) -> None:
    """Print sentences and tables in the terminal's width, or in 80 columns where there is none."""
    if parts:
        print(as_text(parts, shutil.get_terminal_size().columns if sys.stdout.isatty() else WIDTH))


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
