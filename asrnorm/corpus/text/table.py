"""Files in Kaldi's style: each line is a key, white space, and a value."""

import unicodedata
from dataclasses import dataclass
from pathlib import Path

from asrnorm.corpus.text.textfile import read_lines
from asrnorm.errors import InputError


@dataclass(frozen=True)
class Table:
    path: Path
    values: dict[str, str]
    lines: dict[str, int]

    def __getitem__(self, key: str) -> str:
        if key not in self.values:
            raise InputError(f"{self.path}: has no line for {key}. Add one.")
        return self.values[key]

    def origin(self, key: str) -> str:
        return f"{self.path}:{self.lines[key]}"


def read_table(path: Path, *, encoding: str | None = None, faults: list[str] | None = None) -> Table:
    """Repeated keys are refused, or added to `faults` if that is given."""
    values: dict[str, str] = {}
    lines: dict[str, int] = {}
    repeats = []
    for number, line in enumerate(read_lines(path, encoding=encoding), 1):
        if not line.strip():
            continue
        key, *value = line.strip().split(maxsplit=1)
        key = unicodedata.normalize("NFC", key)
        if key in values:
            repeats.append(f"{path}:{number}: {key} is already on line {lines[key]}. Remove one of the duplicates.")
        else:
            values[key], lines[key] = "".join(value), number
    if faults is not None:
        faults += repeats
    elif repeats:
        raise InputError("\n".join(repeats))
    return Table(path, values, lines)
