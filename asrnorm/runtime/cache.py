"""Finished stages, each kept under a hash of everything that it depends on.

A stage names its `inputs` and, as `code`, the module that computes it. That covers all that the module imports.
"""

import errno
import gzip
import json
import shutil
import zipfile
import zlib
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from pathlib import Path
from tempfile import TemporaryFile
from typing import TypeVar
from uuid import uuid4

from filelock import FileLock, Timeout
from pydantic import TypeAdapter

from asrnorm.errors import InputError
from asrnorm.hmm.model import AcousticModel
from asrnorm.jit import private_temporary_folder
from asrnorm.runtime.digest import code_digest, digest

Value = TypeVar("Value")
Model = TypeVar("Model", bound=AcousticModel)

# Both zip and gzip carry a checksum, so a damaged entry raises one of these.
_DAMAGED = (OSError, EOFError, KeyError, ValueError, RuntimeError, zipfile.BadZipFile, zlib.error, InputError)


@dataclass(frozen=True)
class Cache:
    folder: Path

    @classmethod
    def at(cls, folder: Path | None) -> "Cache":
        if folder is None:
            from platformdirs import user_cache_path

            folder = user_cache_path("asrnorm")
            try:
                return cls(writable_folder(folder, key="cache"))
            except InputError:  # a container's user may have no home
                with suppress(OSError):
                    folder = private_temporary_folder() / "cache"
        return cls(writable_folder(folder, key="cache"))

    @property
    def corpora(self) -> Path:
        return self.folder / "corpora"

    def model(self, inputs: object, kind: type[Model], train: Callable[[], Model], *, code: str) -> Model:
        return _kept(self._path("models", code, inputs, ".npz"), train, kind.save, kind.load)

    def value(self, inputs: object, kind: type[Value], compute: Callable[[], Value], *, code: str) -> Value:
        """For plain data: dataclasses, tuples and dictionaries of numbers and text."""
        adapter = TypeAdapter(kind)

        def save(value: Value, path: Path) -> None:
            text = json.dumps(adapter.dump_python(value), default=lambda number: number.item())
            path.write_bytes(gzip.compress(text.encode(), compresslevel=1))

        def load(path: Path) -> Value:
            return adapter.validate_python(json.loads(gzip.decompress(path.read_bytes())))

        return _kept(self._path("stages", code, inputs, ".json.gz"), compute, save, load)

    @contextmanager
    def scratch(self) -> Iterator[Path]:
        """A folder for as long as the block lasts. That of a run that was killed goes with the next run."""
        top = self.folder / "scratch"
        top.mkdir(exist_ok=True)
        for abandoned in (path for path in top.iterdir() if not path.suffix):
            with suppress(Timeout, OSError), FileLock(abandoned.with_suffix(".lock"), timeout=0):
                _remove(abandoned)
        folder = top / uuid4().hex
        with FileLock(folder.with_suffix(".lock")):
            folder.mkdir()
            try:
                yield folder
            finally:
                _remove(folder)

    @contextmanager
    def explaining_errors(self) -> Iterator[None]:
        """Tell the user of a cache that is full or locked. Any other OSError is not the cache's, and passes."""
        try:
            yield
        except OSError as error:
            named_here = isinstance(error.filename, str) and Path(error.filename).is_relative_to(self.folder)
            # A write that fails names no file.
            full = error.errno in (errno.ENOSPC, errno.EDQUOT, errno.EFBIG) and (named_here or not error.filename)
            if not (full or (named_here and error.errno in (errno.EROFS, errno.EACCES))):
                raise
            raise InputError(
                f"cache: cannot be written ({error.strerror}). Free some space or name another folder. "
                "The stages that are finished are kept."
            ) from error

    def _path(self, kind: str, code: str, inputs: object, suffix: str) -> Path:
        (self.folder / kind).mkdir(exist_ok=True)
        return self.folder / kind / (digest(code_digest(code), inputs)[:32] + suffix)


def writable_folder(folder: Path, *, key: str) -> Path:
    """Make the folder, so that a wrong path stops the run before its long work."""
    folder = folder.expanduser().absolute()
    try:
        folder.mkdir(parents=True, exist_ok=True)
        TemporaryFile(dir=folder).close()
    except OSError as error:
        raise InputError(f"{key}: cannot write into {folder} ({error.strerror}). Name another folder.") from error
    return folder


def _kept(
    path: Path, compute: Callable[[], Value], save: Callable[[Value, Path], None], load: Callable[[Path], Value]
) -> Value:
    """Compute only if no whole entry is stored. Of runs that start together, one computes and the others wait."""
    with FileLock(path.with_suffix(".lock")):
        with suppress(*_DAMAGED):
            return load(path)
        value, unfinished = compute(), path.with_suffix(".partial")
        try:
            save(value, unfinished)
            unfinished.replace(path)
        finally:
            unfinished.unlink(missing_ok=True)
        return load(path)  # so that a later run gets exactly what this one got


def _remove(scratch: Path) -> None:
    shutil.rmtree(scratch, ignore_errors=True)
    if not scratch.exists():
        with suppress(OSError):
            scratch.with_suffix(".lock").unlink()
