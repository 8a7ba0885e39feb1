"""A UBM's file: JSON with the format's version."""

import json
from dataclasses import asdict
from pathlib import Path

from pydantic import TypeAdapter

from asrnorm.errors import InputError
from asrnorm.normalize.ubm import Ubm

UBM_FILE = "ubm.json"
_FORMAT_VERSION = 1


def write_ubm(ubm: Ubm, path: Path) -> None:
    text = json.dumps({"format_version": _FORMAT_VERSION, **asdict(ubm)})
    path.write_text(text + "\n", encoding="utf-8", newline="\n")


def read_ubm(path: Path) -> Ubm:
    """A damaged file raises ValueError."""
    content = json.loads(path.read_bytes(), parse_constant=_refuse)
    if not (isinstance(content, dict) and isinstance(version := content.pop("format_version", None), int)):
        raise ValueError("there is no format_version")
    if version != _FORMAT_VERSION:
        raise InputError(f"{path} has format version {version}. Upgrade asrnorm.")
    return TypeAdapter(Ubm).validate_python(content)


def _refuse(constant: str) -> None:
    raise ValueError(f"it holds {constant}")
