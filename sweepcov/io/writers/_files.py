"""Writes files whole or not at all, and never over an input."""

import os
import secrets
import shutil
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager, suppress
from pathlib import Path

from ..._lib.text import printable
from ...errors import InputError


@contextmanager
def reported(path: Path) -> Iterator[None]:
    try:
        yield
    except InputError:
        raise
    except (OSError, ValueError) as error:
        reason = getattr(error, "strerror", None) or error
        raise InputError(f"{printable(str(path))}: cannot be written: {reason}") from None


def check_writable(path: Path, inputs: Iterable[str | os.PathLike[str]] = ()) -> None:
    """Fail now as writing would fail later."""
    with reported(path):
        if path.exists():
            if any(Path(other).exists() and path.samefile(other) for other in inputs):
                raise InputError(f"{printable(str(path))} is an input file; choose another name")
            if not path.is_file():
                raise OSError("it is not a plain file")
            if not os.access(path, os.W_OK):
                raise OSError("it is read-only")
        if not path.parent.exists():
            raise OSError("its folder does not exist")
        probe = _beside(path.resolve())
        probe.touch(exist_ok=False)
        probe.unlink()


def write_files(contents: Mapping[Path, bytes]) -> None:
    """Write all the files beside their places, and only then move them in."""
    drafts: dict[Path, Path] = {}
    try:
        for path, content in contents.items():
            with reported(path):
                draft = drafts[path] = _beside(path.resolve())
                with draft.open("xb") as file:
                    file.write(content)
                    file.flush()
                    os.fsync(file.fileno())
                if path.exists():
                    shutil.copymode(path, draft)
        for path, draft in drafts.items():
            with reported(path):
                draft.replace(path.resolve())
    finally:
        for draft in drafts.values():
            with suppress(OSError):
                draft.unlink()


def files_beside(path: Path) -> list[Path]:
    with reported(path):
        return sorted(other for other in path.parent.iterdir() if other.is_file())


def _beside(path: Path) -> Path:
    return path.with_name(f".sweepcov-{secrets.token_hex(6)}")
