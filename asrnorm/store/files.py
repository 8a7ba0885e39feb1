"""The names of the files by which a run is used again, and the form of those in JSON."""

import json
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from asrnorm.config.validation import adapter
from asrnorm.errors import InputError

FORMAT_VERSION = 1
CONFIG_FILE = "config.yaml"
SYSTEMS_FILE = "systems.json"
WARPS_FILE = "warps.json"
LANGUAGE_FILE = "language.npz"
LEXICON_FILE = "pronunciations.json"
PROBABILITIES_FILE = "pronunciation-probabilities.json"


def of_fold(name: str, fold: int | None) -> str:
    """The first fold's files have the usual names."""
    return f"fold{fold}-{name}" if fold and fold > 1 else name


def write_list(path: Path, name: str, entries: Sequence[Any], *, corpus: str, synthetic: bool) -> None:
    """A JSON object with the format's version and a list, an entry a line."""
    head = json.dumps({"format_version": FORMAT_VERSION, "corpus": corpus, "synthetic": synthetic})[:-1]
    lines = ",\n".join(json.dumps(entry, ensure_ascii=False) for entry in entries)
    path.write_text(f'{head}, "{name}": [\n{lines}\n]}}\n', encoding="utf-8", newline="\n")


def read_versioned(path: Path) -> dict[str, Any]:
    """What `write_list` wrote."""
    content: dict[str, Any] = adapter(dict[str, Any]).validate_json(path.read_bytes())
    if not isinstance(version := content.get("format_version"), int):
        raise ValueError("there is no format_version")
    if version != FORMAT_VERSION:
        raise InputError(
            f"{path}: the format version is {version}, and this release reads {FORMAT_VERSION}. Upgrade asrnorm."
        )
    return content
