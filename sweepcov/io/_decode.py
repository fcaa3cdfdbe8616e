"""Text from bytes, in whatever encoding they were saved."""

import codecs
import re
from contextlib import suppress

from .._lib.spelling import option
from .._lib.text import quoted
from ..errors import import_extra
from ._source import Notify, Source

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8"),
)
_LEGACY = ["cp1252", "gb18030", "cp932", "big5", "cp949", "cp1251", "cp1250", "cp1253", "cp1256"]
_RARE_IN_WESTERN_TEXT = bytes.fromhex("818283868788898b8d8f90989b9d")
_SAMPLE = 2**16


def marked_encoding(data: bytes) -> str | None:
    """The encoding that a byte-order mark, or UTF-16's zero bytes, give away."""
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return encoding
    head = data[:1024]
    even, odd = head[0::2].count(0), head[1::2].count(0)
    if max(even, odd) > len(head) / 8 and min(even, odd) <= max(even, odd) / 8:
        return "utf-16-le" if odd > even else "utf-16-be"
    return None


def head_of(source: Source) -> str:
    """The start of the file, for telling its format."""
    text = source.data[:4096].decode(marked_encoding(source.data) or "latin-1", errors="ignore")
    return text.lstrip("\ufeff \t\r\n")


def decode(source: Source, encoding: str | None, notify: Notify) -> str:
    """`encoding` is for files that are not Unicode, so that one choice serves several files."""
    if marked := marked_encoding(source.data):
        encoding = marked
    else:
        with suppress(UnicodeDecodeError):
            return _checked(source, source.data.decode())
    if encoding is None:
        text = source.data.decode(errors="replace")
        if _is_damaged_utf8(text):
            line = text.count("\n", 0, text.index("\ufffd")) + 1
            notify(f"Warning: {source.name} is UTF-8 with stray bytes, the first in line {line}.")
            return _checked(source, text)
        encoding = _guess(source)
        notify(
            f"{source.name} is not UTF-8; read as {encoding}. If names look wrong, use "
            f"{option('encoding', ...)}."
        )
    try:
        return _checked(source, source.data.decode(encoding))
    except LookupError:
        raise source.error(
            f"{option('encoding')} {quoted(encoding)} is not a known text encoding"
        ) from None
    except UnicodeError as error:
        line = source.data.count(b"\n", 0, getattr(error, "start", 0)) + 1
        raise source.error(
            f"line {line} is not valid {encoding}; give {option('encoding', ...)}"
        ) from None


def _checked(source: Source, text: str) -> str:
    text = text.lstrip("\ufeff").rstrip("\x1a\0")
    if "\0" in text:
        raise source.error("this is not a text table, a workbook or a map that sweepcov reads")
    return text


def _is_damaged_utf8(text: str) -> bool:
    """Other encodings decode as UTF-8 only by accident, and hardly ever to accented words."""
    stray = text.count("\ufffd")
    sound = len(text) - len(text.encode("ascii", "ignore")) - stray
    accented = re.search(r"[A-Za-z][\xc0-\xff]|[\xc0-\xff][a-z]", text) is not None
    return sound > 10 * stray or (accented and sound >= stray)


def _guess(source: Source) -> str:
    """Statistics mislead on a few short names, so the commonest cases are told by shape."""
    first = re.search(rb"[\x80-\xff]", source.data)
    start = source.data.rfind(b"\n", 0, first.start() if first else 0) + 1
    lines = source.data[start : start + _SAMPLE].splitlines()
    sample = b"\n".join(line for line in lines[:-1] or lines if not line.isascii())
    runs = list(re.finditer(rb"[\x80-\xff]+", sample))

    def is_western(run: re.Match[bytes]) -> bool:
        around = sample[max(run.start() - 1, 0) : run.end() + 1]
        in_a_word = len(run[0]) <= 3 and re.search(rb"[a-z]|[A-Z].+[A-Z]", around) is not None
        rare = any(byte in _RARE_IN_WESTERN_TEXT for byte in run[0])
        return not rare and (len(run[0]) == 1 or in_a_word)

    if sum(map(is_western, runs)) >= 0.8 * len(runs) and _decodes(source.data, "cp1252"):
        return "cp1252"
    if _is_cyrillic(b"".join(run[0] for run in runs)) and _decodes(source.data, "cp1251"):
        return "cp1251"
    if _is_common_chinese(sample) and _decodes(source.data, "gb18030"):
        return "gb18030"
    detector = import_extra("charset_normalizer", "", "Reading this encoding")
    for match in detector.from_bytes(sample, cp_isolation=_LEGACY):
        if _decodes(source.data, match.encoding):
            return str(match.encoding)
    return next((name for name in _LEGACY if _decodes(source.data, name)), "latin-1")


def _is_cyrillic(letters: bytes) -> bool:
    """Nothing but cp1251's letters, and most of them small."""
    small = sum(byte >= 0xE0 for byte in letters)
    return small >= 0.7 * len(letters) > 4 and not re.search(rb"[^\xa8\xb8\xb9\xc0-\xff]", letters)


def _is_common_chinese(sample: bytes) -> bool:
    """Mostly GB2312's commonest characters, some from rows that Korean text does not use."""
    leads = [pair[0] for pair in re.findall(rb"[\x81-\xfe][\x40-\xfe]", sample)]
    common = sum(0xB0 <= lead <= 0xD7 or lead in (0xA1, 0xA3) for lead in leads)
    return common >= 0.8 * len(leads) and (len(leads) < 12 or max(leads) > 0xC8)


def _decodes(data: bytes, encoding: str) -> bool:
    try:
        data.decode(encoding)
    except UnicodeDecodeError:
        return False
    return True
