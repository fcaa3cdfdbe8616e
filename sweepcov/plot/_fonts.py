"""Finds fonts for the characters in users' names that the default font lacks."""

from contextlib import suppress
from functools import cache
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from matplotlib.axes import Axes

# Those that hold Chinese, Japanese and Korean are tried before the rest.
_LIKELY = ("cjk", "sourcehan", "pingfang", "msyh", "yugoth", "malgun", "hiragino", "wqy", "unicode")
_MOST_TRIED = 300


def add_fallbacks(ax: "Axes") -> None:
    from matplotlib.font_manager import findfont, get_font
    from matplotlib.text import Text

    for text in ax.findobj(Text):
        if not text.get_text().isascii():
            font = get_font(findfont(text.get_fontproperties()))
            missing = {char for char in text.get_text() if not font.get_char_index(ord(char))}
            families = filter(None, map(_family_with, sorted(missing)))
            text.set_fontfamily([*dict.fromkeys([*text.get_fontfamily(), *families])])


@cache
def _family_with(char: str) -> str | None:
    from matplotlib.font_manager import fontManager, get_font

    for path in _installed():
        with suppress(RuntimeError, OSError, ValueError):  # A font that Matplotlib cannot use.
            font = get_font(path)
            if font.scalable and font.get_char_index(ord(char)):
                # Matplotlib's own list misses fonts that were installed after it first ran.
                if not any(entry.fname == path for entry in fontManager.ttflist):
                    fontManager.addfont(path)
                return font.family_name
    return None


@cache
def _installed() -> list[str]:
    from matplotlib.font_manager import findSystemFonts

    def rank(path: str) -> tuple[bool, bool, bool, str]:
        name = path.lower()
        return not any(part in name for part in _LIKELY), "serif" in name, "bold" in name, name

    return sorted(findSystemFonts(), key=rank)[:_MOST_TRIED]
