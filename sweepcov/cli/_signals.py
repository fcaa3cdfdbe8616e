"""Ctrl-C and SIGTERM. Either ends a command, which first saves whatever it has."""

import signal
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager

from ..errors import InputError
from ._terminal import notify


class Interrupted(KeyboardInterrupt):
    """A signal has ended the command, whose exit status says which signal."""

    def __init__(self, number: int) -> None:
        self.exit_status = 128 + number


@contextmanager
def interruptible() -> Iterator[None]:
    """Either signal unwinds the command at once, so that it leaves no draft of a file behind."""

    def unwind(number: int) -> None:
        raise Interrupted(number)

    with _handled_by(unwind):
        yield


@contextmanager
def saving_first(stop: Callable[[], None]) -> Iterator[None]:
    """The first signal only calls `stop`, and takes effect once the block has ended."""
    received: list[int] = []

    def note(number: int) -> None:
        if received:
            raise Interrupted(number)
        received.append(number)
        stop()

    try:
        with _handled_by(note):
            yield
    except InputError as error:
        if not received:
            raise
        notify(f"sweepcov: error: {error}")
    if received:
        raise Interrupted(received[0])


@contextmanager
def _handled_by(handler: Callable[[int], None]) -> Iterator[None]:
    """A signal that the caller ignores stays ignored. Only the main thread can handle any."""
    before = {}
    if threading.current_thread() is threading.main_thread():
        for number in (signal.SIGINT, signal.SIGTERM):
            if signal.getsignal(number) not in (signal.SIG_IGN, None):
                before[number] = signal.signal(number, lambda number, _: handler(number))
    try:
        yield
    finally:
        for number, earlier in before.items():
            signal.signal(number, earlier)
