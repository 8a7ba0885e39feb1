"""Files in Kaldi's style: each line is a key, white space, and a value."""

from dataclasses import dataclass
from pathlib import Path

from asrnorm.corpus.textfile import read_lines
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


def read_table(path: Path) -> Table:
    values: dict[str, str] = {}
    lines: dict[str, int] = {}
    for number, line in enumerate(read_lines(path), 1):
        if not line.strip():
            continue
        key, *value = line.strip().split(maxsplit=1)
        if key in values:
            raise InputError(f"{path}:{number}: {key} is already on line {lines[key]}. Remove one of them.")
        values[key], lines[key] = "".join(value), number
    return Table(path, values, lines)
