"""What a worker of a cluster runs. All travels as bytes, since dask would take a tuple for a task of its own."""

import pickle
import sys
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from time import monotonic
from typing import Any

from threadpoolctl import threadpool_limits

from asrnorm.errors import InputError
from asrnorm.runtime.digest import file_digest, package_digest, users_modules


@dataclass(frozen=True)
class LoadedTask:
    function: Callable[[Any], Any]
    sender: str


@dataclass(frozen=True)
class PackedTask:
    """With the hashes of the sender's code, which a worker's must equal."""

    function: bytes
    sender: str
    modules: dict[str, str]

    @classmethod
    def of(cls, function: Callable[[Any], Any]) -> "PackedTask":
        return cls(pickle.dumps(function), package_digest(), users_modules())


def load(task: PackedTask) -> LoadedTask:
    _prepare(task.sender)
    try:
        function = pickle.loads(task.function)
    except ImportError as error:
        raise InputError(f"A worker cannot import {error.name}. Install it there, or set PYTHONPATH.") from error
    for name, expected in task.modules.items():
        if (
            (file := getattr(sys.modules.get(name), "__file__", None))
            and name != "__main__"
            and _as_loaded(file) != expected
        ):
            raise InputError(f"A worker has another version of your module {name}. Start the workers again.")
    return LoadedTask(function, task.sender)


def run_batch(task: PackedTask | LoadedTask, items: Sequence[bytes], limit_s: float) -> bytes:
    """The list of results for the first items: one at least, and no further one once the time is up."""
    task = load(task) if isinstance(task, PackedTask) else task
    _prepare(task.sender)
    results, deadline = [], monotonic() + limit_s
    for item in items:
        results.append(task.function(pickle.loads(item)))
        if monotonic() > deadline:
            break
    return pickle.dumps(results)


@cache
def _as_loaded(file: str) -> str:
    """A worker that outlives a run keeps a module as it first imported it."""
    return file_digest(Path(file))


@cache
def _prepare(sender: str) -> None:
    if sender != package_digest():
        raise InputError("A worker has another version of asrnorm or its libraries. Start it from this environment.")
    threadpool_limits(1)
