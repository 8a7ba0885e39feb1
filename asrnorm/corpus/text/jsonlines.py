"""JSON files that list entries: one on each line, or all in an array."""

import json
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Any


def json_entries(lines: Sequence[str], path: Path, *, faults: list[str]) -> Iterator[tuple[str, Any]]:
    """Each entry with its origin. What is not JSON is added to `faults`."""
    if next((line for line in lines if line.strip()), "").lstrip().startswith("["):
        for entries in _parsed("\n".join(lines), str(path), faults):
            yield from ((f"{path}, entry {number}", entry) for number, entry in enumerate(entries, 1))
        return
    for number, line in enumerate(lines, 1):
        if line.strip():
            yield from ((f"{path}:{number}", entry) for entry in _parsed(line, f"{path}:{number}", faults))


def _parsed(text: str, origin: str, faults: list[str]) -> list[Any]:
    try:
        return [json.loads(text)]
    except (ValueError, RecursionError) as error:
        faults.append(f"{origin}: this is not an entry in JSON ({error}). Write it again.")
        return []
