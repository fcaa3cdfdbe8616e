"""How many cores this process may use."""

import os

from . import checks
from .spelling import option


def thread_count(threads: int | None) -> int:
    """The `threads` setting, which defaults to every core."""
    return usable_cores() if threads is None else checks.whole(threads, option("threads"), 1)


def usable_cores() -> int:
    affinity = getattr(os, "sched_getaffinity", None)
    return len(affinity(0)) if affinity else os.cpu_count() or 1
