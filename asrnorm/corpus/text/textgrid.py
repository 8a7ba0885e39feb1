"""Praat's TextGrids, in the long and the short text form.

Both are the same row of numbers, strings and flags. Praat takes all else in them for comment, and so does this.
"""

import re
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path

from asrnorm.corpus.text.textfile import read_lines
from asrnorm.errors import InputError

_TOKEN = re.compile(r'"(?:[^"]|"")*+"|"|![^\n]*|\[[^\]\n"]{0,20}\]|[^\s"=\[]+')
_NUMBER = re.compile(r"[-+]?(?:[0-9]{1,12}(?:\.[0-9]*)?|\.[0-9]+)(?:[eE][-+]?[0-9]{1,2})?")
_BINARY = b"ooBinaryFile"
_FLAGS = ("<exists>", "<absent>")


@dataclass(frozen=True)
class Interval:
    start_s: float
    end_s: float
    text: str
    line: int


@dataclass(frozen=True)
class Tier:
    name: str
    intervals: tuple[Interval, ...]  # those that have text


def read_textgrid(path: Path, *, encoding: str | None = None) -> list[Tier]:
    """The interval tiers. Tiers of points are passed over."""
    try:
        values = _Values(path, "\n".join(read_lines(path, encoding=encoding)))
    except InputError as error:
        if "control character" in str(error) or _is_binary(path):
            raise InputError(f"{path}: is binary or damaged. In Praat, save it as a text file.") from error
        raise
    if not values.string().startswith("ooTextFile") or not values.string().startswith("TextGrid"):
        raise InputError(f"{path}:1: this is not a TextGrid. In Praat, save one as a text file.")
    values.number(), values.number()
    tiers = []
    for _ in range(values.count() if values.next("<exists>") == "<exists>" else 0):
        kind, name = values.string(), values.string()
        if kind not in ("IntervalTier", "TextTier"):
            raise values.error("the class of a tier", kind)
        values.number(), values.number()
        entries = [values.interval() if kind == "IntervalTier" else values.point() for _ in range(values.count())]
        if kind == "IntervalTier":
            tiers.append(Tier(name.strip(), tuple(entry for entry in entries if entry.text)))
    if surplus := next(values.tokens, None):
        raise values.error("the end, by the counts of tiers and intervals", surplus)
    return tiers


def _is_binary(path: Path) -> bool:
    with suppress(OSError):
        if path.is_file():
            with path.open("rb") as file:
                return file.read(len(_BINARY)) == _BINARY
    return False


class _Values:
    def __init__(self, path: Path, text: str) -> None:
        self.path, self.line = path, 1
        self.tokens = self._tokens(text)

    def next(self, wanted: str) -> str:
        if (token := next(self.tokens, None)) is None:
            raise InputError(f"{self.path}:{self.line}: the file ends where {wanted} should follow. Copy it again.")
        return token

    def string(self) -> str:
        token = self.next("a text")
        if len(token) < 2 or token[0] != '"':
            raise self.error("a text in quotation marks", token)
        return token[1:-1].replace('""', '"')

    def number(self) -> float:
        if not _NUMBER.fullmatch(token := self.next("a number")):
            raise self.error("a number", token)
        return float(token)

    def count(self) -> int:
        if not (number := self.number()).is_integer() or number < 0:
            raise self.error("a count", f"{number:g}")
        return int(number)

    def interval(self) -> Interval:
        return Interval(self.number(), self.number(), self.string().strip(), self.line)

    def point(self) -> Interval:
        return Interval(time_s := self.number(), time_s, self.string(), self.line)

    def error(self, wanted: str, found: str) -> InputError:
        return InputError(
            f"{self.path}:{self.line}: expected {wanted}, found {found[:40]!r}. Save the TextGrid again from Praat."
        )

    def _tokens(self, text: str) -> Iterator[str]:
        at = 0
        for match in _TOKEN.finditer(text):
            if (token := match[0])[0] in '"+-.0123456789' or token in _FLAGS:
                self.line, at = self.line + text.count("\n", at, match.start()), match.start()
                yield token
