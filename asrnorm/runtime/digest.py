"""Hashes of everything that a stage depends on, the code included."""

import hashlib
import inspect
import json
import re
from collections.abc import Iterator, Mapping, Set
from dataclasses import fields, is_dataclass
from enum import Enum
from functools import cache, partial
from importlib.metadata import version
from pathlib import Path
from uuid import uuid4

import numpy as np

PACKAGES = ("asrnorm", "numpy", "scipy", "numba", "soundfile", "jiwer", "hydra-core")

_PACKAGE = Path(__file__).parents[1]
# Ruff allows no relative import, so this finds every import of our own, inside functions too.
_IMPORT = re.compile(r"^ *(?:from|import) (asrnorm[\w.]*)(?: import (\([^)]*\)|.*))?", re.MULTILINE)


_users_modules: dict[str, str] = {}  # those that a hash has covered, each with that of its file


def users_modules() -> dict[str, str]:
    return dict(_users_modules)


def digest(*values: object) -> str:
    """Of JSON values, sets, arrays, paths (their names only), and dataclasses and classes with their code."""
    return hashlib.sha256(json.dumps(values, default=_plain).encode()).hexdigest()


def file_digest(path: Path) -> str:
    """Of the content. A folder's is that of all the files in it, with their names."""
    if path.is_dir():
        return digest({str(each.relative_to(path)): file_digest(each) for each in sorted(path.iterdir())})
    with path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()


@cache
def versions() -> dict[str, str]:
    return {name: version(name) for name in PACKAGES}


def engine_versions(engine: str) -> dict[str, str]:
    """Of the library that an engine is named after."""
    return {} if engine == "native" else {engine: version(engine)}


@cache
def code_digest(module: str) -> str:
    """Of the libraries' versions, one of our modules, and all of ours that it imports, however indirectly."""
    return digest(versions(), [_text_digest(path) for path in sorted(imported_files(module))])


@cache
def package_digest() -> str:
    return digest(versions(), [_text_digest(path) for path in sorted(_PACKAGE.rglob("*.py"))])


def imported_files(module: str) -> set[Path]:
    found, waiting = set[Path](), [path] if (path := _file_of(module)) else []
    while waiting:
        if (path := waiting.pop()) not in found:
            found.add(path)
            waiting += _imports(path)
    return found


@cache
def _imports(path: Path) -> tuple[Path, ...]:
    def files() -> Iterator[Path | None]:
        for module, names in _IMPORT.findall(_text(path)):
            # A name is a module of the package, or else something that the module itself holds.
            yield from (_file_of(f"{module}.{name}") or _file_of(module) for name in re.findall(r"\w+", names) or [""])

    return tuple(file for file in files() if file)


@cache
def _file_of(module: str) -> Path | None:
    stem = _PACKAGE.joinpath(*module.split(".")[1:])
    # The listing is exact in its letter case, which a file system need not be.
    return next((path for path in (stem / "__init__.py", stem.with_suffix(".py")) if path in _files()), None)


@cache
def _files() -> frozenset[Path]:
    return frozenset(_PACKAGE.rglob("*.py"))


@cache
def _text(path: Path) -> str:
    return path.read_text(encoding="utf-8")


@cache
def _text_digest(path: Path) -> str:
    return hashlib.sha256(_text(path).encode()).hexdigest()


def _plain(value: object) -> object:
    if isinstance(value, type):
        return _class_digest(value)
    if is_dataclass(value):
        return [type(value), {field.name: getattr(value, field.name) for field in fields(value) if field.compare}]
    if isinstance(value, partial):
        return [value.func, value.keywords]
    if isinstance(value, Mapping):
        return list(value.items())
    if isinstance(value, Set):
        return sorted(value)
    if isinstance(value, np.ndarray):
        return hashlib.sha256(value.tobytes()).hexdigest()
    if isinstance(value, Path | Enum):
        return str(value)
    raise TypeError(f"a {type(value).__name__} has no digest")


@cache  # like the class itself, the source is that of the first use
def _class_digest(kind: type) -> str:
    return digest(kind.__module__, kind.__qualname__, *map(_source, kind.__mro__))


def _source(kind: type) -> str:
    """The whole file, since a user's class may call the functions beside it."""
    package = kind.__module__.partition(".")[0]
    if package in ("asrnorm", "abc", "builtins"):
        return code_digest(kind.__module__) if package == "asrnorm" else ""
    try:
        found = _users_modules[kind.__module__] = file_digest(Path(inspect.getfile(kind)))
    except (OSError, TypeError):  # typed into a notebook: nothing says that it is the same class as another time
        return uuid4().hex
    return found
