"""Trained models, kept under a hash of everything that they depend on."""

import hashlib
import json
import zipfile
from collections.abc import Callable
from dataclasses import dataclass
from functools import cache
from pathlib import Path

from filelock import FileLock

import asrnorm
from asrnorm.errors import InputError
from asrnorm.hmm.model import AcousticModel


@dataclass(frozen=True)
class Cache:
    folder: Path

    @classmethod
    def at(cls, folder: Path | None) -> "Cache":
        if folder is None:
            from platformdirs import user_cache_path

            folder = user_cache_path("asrnorm")
        return cls(writable_folder(folder, key="cache"))

    @property
    def corpora(self) -> Path:
        return self.folder / "corpora"

    def model(self, inputs: object, train: Callable[[], AcousticModel]) -> AcousticModel:
        """The model for these inputs, trained only if no whole one is stored. Runs that start together take turns."""
        key = hashlib.sha256(json.dumps([_code_digest(), inputs], sort_keys=True).encode()).hexdigest()
        path = self.folder / "models" / f"{key[:32]}.npz"
        path.parent.mkdir(exist_ok=True)
        with FileLock(path.with_suffix(".lock")):
            try:
                return AcousticModel.load(path)
            except (OSError, EOFError, KeyError, ValueError, zipfile.BadZipFile, InputError):
                model = train()
            model.save(path.with_suffix(".partial"))
            path.with_suffix(".partial").replace(path)
            return model


def writable_folder(folder: Path, *, key: str) -> Path:
    """Make the folder, so that a wrong path stops the run before its long work."""
    from tempfile import TemporaryFile

    folder = folder.expanduser().absolute()
    try:
        folder.mkdir(parents=True, exist_ok=True)
        TemporaryFile(dir=folder).close()
    except OSError as error:
        raise InputError(f"{key}: cannot write into {folder} ({error.strerror}). Name another folder.") from error
    return folder


@cache
def _code_digest() -> str:
    digest = hashlib.sha256()
    for path in sorted(Path(asrnorm.__file__).parent.rglob("*.py")):
        digest.update(path.read_bytes())
    return digest.hexdigest()
