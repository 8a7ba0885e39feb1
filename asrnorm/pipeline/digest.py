"""Hashes of everything that a stage depends on, the code included."""

import hashlib
import inspect
import json
from collections.abc import Mapping, Set
from dataclasses import fields, is_dataclass
from functools import cache, partial
from importlib.metadata import version
from pathlib import Path
from uuid import uuid4

import numpy as np

import asrnorm

PACKAGES = ("asrnorm", "numpy", "scipy", "numba", "soundfile", "jiwer", "hydra-core")


def digest(*values: object) -> str:
    """Of JSON values, dataclasses, sets, arrays, paths (their names only) and warp families (their source too)."""
    return hashlib.sha256(json.dumps(values, default=_plain).encode()).hexdigest()


@cache
def versions() -> dict[str, str]:
    return {name: version(name) for name in PACKAGES}


def engine_versions(engine: str) -> dict[str, str]:
    """Of the library that an engine is named after."""
    return {} if engine == "native" else {engine: version(engine)}


@cache
def code_digest() -> str:
    sources = sorted(Path(asrnorm.__file__).parent.rglob("*.py"))
    return digest(versions(), [hashlib.sha256(path.read_bytes()).hexdigest() for path in sources])


def _plain(value: object) -> object:
    if isinstance(value, type):
        return [value.__module__, value.__qualname__, *map(_source, value.__mro__)]
    if is_dataclass(value):
        return {field.name: getattr(value, field.name) for field in fields(value)}
    if isinstance(value, partial):
        return [value.func, value.keywords]
    if isinstance(value, Mapping):
        return list(value.items())
    if isinstance(value, Set):
        return sorted(value)
    if isinstance(value, np.ndarray):
        return hashlib.sha256(value.tobytes()).hexdigest()
    if isinstance(value, Path):
        return str(value)
    raise TypeError(f"a {type(value).__name__} has no digest")


@cache  # like the class itself, the source is that of the first use
def _source(kind: type) -> str:
    """The whole file, since a user's family may call the functions beside it."""
    if kind.__module__.partition(".")[0] in ("asrnorm", "abc", "builtins"):
        return ""
    try:
        return Path(inspect.getfile(kind)).read_bytes().hex()
    except (OSError, TypeError):  # typed into a notebook: nothing says that it is the same class as another time
        return uuid4().hex
