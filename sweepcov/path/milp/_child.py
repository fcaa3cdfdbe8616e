"""Runs HiGHS in a child process, the only way to hold it to a time limit or to Ctrl-C.

Forking can hang HiGHS, and multiprocessing's spawn would rerun the caller's script.
"""

import os
import pickle
import subprocess
import sys
import tempfile
import time
from contextlib import suppress
from pathlib import Path
from typing import TypedDict

from ..._lib.clock import Clock
from ..._lib.types import Floats, Ints
from ._programs import Program

_FAILED = 4  # SciPy's status for "other".


class Answer(TypedDict):
    """What the child process reports of its call to HiGHS."""

    status: int
    message: str
    chosen: Ints | None
    bound: float | None


def solve_in_child(
    program: Program, costs: Floats, gap: float, seconds: float, clock: Clock
) -> Answer:
    clock.check()
    # HiGHS is asked to stop a little early, so that its best plan usually gets back in time.
    stop_at = time.time() + 0.95 * seconds - 0.05
    with tempfile.TemporaryDirectory(prefix="sweepcov-") as name:
        folder = Path(name)
        with (folder / "program").open("wb") as file:
            request = costs, program.matrix, program.lower, program.upper, gap, stop_at
            pickle.dump(request, file, pickle.HIGHEST_PROTOCOL)
        try:
            child = _start(folder)
        except OSError as error:
            reason = f"its process could not be started from sys.executable ({error})."
            return Answer(status=_FAILED, message=reason, chosen=None, bound=None)
        with child:
            try:
                while child.returncode is None:
                    with suppress(subprocess.TimeoutExpired):
                        child.wait(0.02)
                    clock.check()
            finally:
                child.kill()
        if child.returncode != 0:
            lines = (folder / "log").read_text(errors="replace").splitlines()
            reason = lines[-1] if lines else "perhaps it ran out of memory"
            message = f"its process ended with status {child.returncode} ({reason})."
            return Answer(status=_FAILED, message=message, chosen=None, bound=None)
        answer: Answer = pickle.loads((folder / "answer").read_bytes())
        return answer


def _start(folder: Path) -> "subprocess.Popen[bytes]":
    # In a frozen program, sys.executable is the program itself, which must not run again.
    if not sys.executable or getattr(sys, "frozen", False):
        raise OSError("it names no Python interpreter")
    # The import system passes over entries that are not text, and so must the child.
    import_path = os.pathsep.join(entry for entry in sys.path if entry and isinstance(entry, str))
    with (folder / "log").open("wb") as log:
        return subprocess.Popen(
            [sys.executable, "-P", Path(__file__).with_name("_worker.py"), folder],
            stdin=subprocess.PIPE,
            stdout=subprocess.DEVNULL,
            stderr=log,
            env=os.environ | {"PYTHONPATH": import_path, "OPENBLAS_NUM_THREADS": "1"},
        )
