"""Finding the recipe that reads a corpus."""

import pkgutil
from collections.abc import Callable
from dataclasses import replace
from importlib import import_module
from pathlib import Path

from asrnorm.corpus import recipes
from asrnorm.corpus.request import Request
from asrnorm.corpus.settings import CorpusSettings
from asrnorm.corpus.source import Source
from asrnorm.errors import InputError

Recipe = Callable[[Request], Source]


def read_sources(
    settings: CorpusSettings, *, data_dir: Path, seed: int, released: bool = False
) -> tuple[Source, Source | None]:
    """The corpus and, if training has one of its own, that."""
    request, read = Request(settings, data_dir, seed=seed, released=released), _recipe(settings.name, key="name")
    if not (settings.train_name or settings.train_root):
        return read(request), None
    other = replace(settings, name=settings.train_name or settings.name, root=settings.train_root)
    read_other = _recipe(other.name, key="train_name")
    source = read(replace(request, splits=("dev", "test")))
    try:
        return source, read_other(replace(request, settings=other, splits=("train",)))
    except InputError as error:
        raise InputError(str(error).replace("corpus.root", "corpus.train_root")) from error


def _recipe(name: str, *, key: str) -> Recipe:
    modules = {each.name.replace("_", "-"): each.name for each in pkgutil.iter_modules(recipes.__path__)}
    if name in modules and (read := _reader(modules[name])):
        return read
    known = ", ".join(each for each, module in modules.items() if _reader(module))
    raise InputError(f"corpus.{key}={name}: there is no such corpus or layout. Choose from {known}.")


def _reader(module: str) -> Recipe | None:
    """A module without one only helps the others."""
    return getattr(import_module(f"{recipes.__name__}.{module}"), "read", None)
