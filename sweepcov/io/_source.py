"""The bytes of an input file, within the limits, and what kind of file they are."""

import io
import os
import re
import sys
import zipfile
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path
from typing import IO, Any, Protocol, Self, TypeAlias

from .._lib.text import printable, quoted
from ..errors import InputError

MAX_FILE_BYTES = 256 * 2**20
MAX_UNPACKED_BYTES = 2**30
_CHUNK = 2**22


class Frame(Protocol):
    """A DataFrame or a GeoDataFrame. pandas is never imported for one."""

    def reset_index(self) -> Any: ...


File: TypeAlias = str | os.PathLike[str] | IO[bytes] | IO[str] | Frame
Notify: TypeAlias = Callable[[str], object]


class Doubt(str):
    """A warning that the path may have been misread. It stays with the problem and its plans."""

    def __new__(cls, text: str) -> Self:
        return super().__new__(cls, f"Warning: {text}")


class NotAPath(InputError):
    """The input is no path, but it is surely meant for tours."""

    def __init__(self, message: str, reason: str = "") -> None:
        super().__init__(message)
        self.reason = reason


class NotOnePath(InputError):
    """The lines do not join into one path. If they branch, they are meant for tours."""


class Notices:
    """A `Notify` that keeps what it is told, and passes it on as plain text."""

    def __init__(self, listener: Notify | None) -> None:
        self.all: list[str] = []
        self.doubts: list[str] = []
        self._listener = listener

    def __call__(self, notice: str) -> None:
        self.all.append(str(notice))
        if isinstance(notice, Doubt):
            self.doubts.append(notice.removeprefix("Warning: "))
        if self._listener is not None:
            self._listener(str(notice))


@dataclass(frozen=True)
class Source:
    """An input in memory, with the name by which messages refer to it."""

    name: str  # Fit to print.
    data: bytes
    path: Path | None = None
    frame: Any = field(default=None, repr=False)  # With one, `data` only tells it from others.
    #: What has been parsed of it, so that a second reading need not do that again.
    parsed: dict[str, Any] = field(default_factory=dict, repr=False)

    def error(self, message: str) -> InputError:
        return InputError(f"{self.name}: {message}")

    @property
    def is_zip(self) -> bool:
        return self.data.startswith(b"PK\x03\x04")

    @contextmanager
    def archive(self) -> Iterator[zipfile.ZipFile]:
        """The file as a zip archive, unless it would unpack to more than the limit."""
        with self.reading("a zip archive"), zipfile.ZipFile(io.BytesIO(self.data)) as archive:
            if self._unpacked_size > MAX_UNPACKED_BYTES:
                raise self.error(
                    f"it unpacks to {self._unpacked_size / 2**20:,.0f} MiB; "
                    f"the limit is {MAX_UNPACKED_BYTES // 2**20:,} MiB"
                )
            yield archive

    @cached_property
    def _unpacked_size(self) -> int:
        """The size that the archive states, once unpacking has shown that it is no larger."""
        with zipfile.ZipFile(io.BytesIO(self.data)) as archive:
            members = archive.infolist()
            size = sum(member.file_size for member in members)
            if size <= MAX_UNPACKED_BYTES:
                for member in members:
                    self._confirm_size(archive, member)
        return size

    def _confirm_size(self, archive: zipfile.ZipFile, member: zipfile.ZipInfo) -> None:
        name = quoted(member.filename)
        if member.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
            raise self.error(f"{name} is packed by an unusual method; zip it again with Deflate")
        # zipfile stops at the stated size, but the readers that we hand the archive to do not.
        left, member.file_size = member.file_size, sys.maxsize
        with archive.open(member) as stream:
            while left >= 0 and (chunk := stream.read(_CHUNK)):
                left -= len(chunk)
        if left < 0:
            raise self.error(f"{name} unpacks to more than the archive states, so it is damaged")

    @contextmanager
    def reading(self, what: str) -> Iterator[None]:
        """Turn whatever another library raises on a damaged file into our own error."""
        try:
            yield
        except (InputError, ImportError, MemoryError, KeyboardInterrupt, SystemExit, GeneratorExit):
            raise
        except BaseException as error:  # A panic in Rust is not an Exception.
            reason = printable(str(error) or type(error).__name__, 200)
            raise self.error(f"cannot be read as {what}; it may be damaged ({reason})") from None


def load(file: File | Source, limit: int = MAX_FILE_BYTES) -> Source:
    """Read a path, "-" for standard input, an open file, or a data frame."""
    if isinstance(file, Source):
        return file
    if hasattr(file, "reset_index"):
        return Source(f"the {type(file).__name__}", b"frame %d" % id(file), frame=file)
    if not isinstance(file, str | os.PathLike):
        if not hasattr(file, "read"):
            raise InputError(
                f"expected a path, an open file or a DataFrame, not {type(file).__name__}"
            )
        return _read(file, printable(str(getattr(file, "name", "the input"))), None, limit)
    if file == "-":
        return _read(sys.stdin.buffer, "standard input", None, limit)
    name = printable(os.fspath(file))
    if re.match(r"[A-Za-z][\w+.-]+://", name):
        raise InputError(f"{name}: only local files are read; download it first")
    try:
        with Path(file).open("rb") as stream:
            _check_size(name, os.fstat(stream.fileno()).st_size, limit)
            return _read(stream, name, Path(file), limit)
    except InputError:
        raise
    except (OSError, ValueError) as error:
        reason = getattr(error, "strerror", None) or error
        raise InputError(f"{name}: cannot be opened: {reason}") from None


def _read(stream: IO[bytes] | IO[str], name: str, path: Path | None, limit: int) -> Source:
    # One read of `limit` bytes would reserve them all, however small the file.
    chunks, size = [], 0
    while chunk := stream.read(_CHUNK):
        chunks.append(chunk.encode(errors="replace") if isinstance(chunk, str) else chunk)
        size += len(chunks[-1])
        _check_size(name, size, limit)
    if not chunks:
        raise InputError(f"{name}: the file is empty")
    return Source(name, b"".join(chunks), path)


def _check_size(name: str, size: int, limit: int) -> None:
    if size > limit:
        raise InputError(f"{name}: the file is larger than the limit of {limit // 2**20:,} MiB")
