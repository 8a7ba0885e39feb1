"""The form of a model's file: NumPy's npz, with a JSON header that holds the format's version."""

import json
from pathlib import Path
from typing import Any

import numpy as np

from asrnorm.errors import InputError


def write_arrays(path: Path, header: dict[str, Any], arrays: dict[str, Any]) -> None:
    with path.open("wb") as file:
        np.savez(file, header=json.dumps(header), **arrays)


def read_arrays(path: Path, format_version: int) -> tuple[dict[str, Any], dict[str, Any]]:
    with path.open("rb") as file, np.load(file, allow_pickle=False) as stored:
        arrays = dict(stored)
    header = json.loads(str(arrays.pop("header")))
    if header["format_version"] != format_version:
        raise InputError(f"{path} has format version {header['format_version']}. Upgrade asrnorm.")
    return header, arrays
