"""Text in a Windows code page, which nothing in the file names."""

import re
import unicodedata
from contextlib import suppress

_PAGES = ("cp1252", "cp1250", "cp1251", "cp1253", "cp1254", "cp1255", "cp1256", "cp1257")
_SIGNS = "‘’“”–—…\u00a0«»°§"
_PIECE = re.compile(rb"[A-Za-z]{0,20}(?:[\x80-\xff][A-Za-z]{0,20}){1,20}")  # a word with bytes outside ASCII
_UTF8_LETTER = re.compile(rb"[\xc2-\xc5][\x80-\xbf]|\xe2\x80[\x80-\xbf]")
_FOREIGN_LETTER = re.compile(rb"[\x80-\x84\x86-\x90\x98-\x9f]")  # rare in Windows, common in DOS and on the Macintosh
_INNER_SIGN = re.compile(r"\w[“”–—…«»°§]\w")  # likewise


def evident_page(data: bytes) -> str | None:
    """A code page, if all in which the text could have been written agree on it, as they do on `café` and `it’s`."""
    if _UTF8_LETTER.search(data) or _FOREIGN_LETTER.search(data):
        return None
    pieces = set(_PIECE.findall(data))
    pages = {}
    for page in _PAGES:
        with suppress(UnicodeDecodeError):
            if all(_is_plausible(piece.decode(page)) for piece in pieces):
                pages[b" ".join(pieces).decode(page)] = page
    return pages.popitem()[1] if len(pages) == 1 else None


def readings(data: bytes, position: int) -> str:
    """The word at `position` in a few code pages, for the user to choose from."""
    piece = _PIECE.search(data, max(0, position - 20))
    assert piece
    words = {piece[0].decode(page, errors="replace"): page for page in reversed((*_PAGES[:3], "mac_roman", "cp850"))}
    return ", ".join(f"{page} reads {word!r}" for word, page in reversed(words.items()))


def _is_plausible(word: str) -> bool:
    """Whether it consists of common signs and the letters of one script."""
    letters = [character for character in word if character not in _SIGNS]
    scripts = {unicodedata.name(letter, "").partition(" ")[0] for letter in letters}
    return all(map(str.isalpha, letters)) and len(scripts) <= 1 and not _INNER_SIGN.search(word)
