"""Choosing a command's folder, and replacing a run in it without ever mixing the two."""

import shutil
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager, suppress
from functools import partial
from itertools import count
from pathlib import Path
from time import strftime

from asrnorm.errors import InputError
from asrnorm.report.record import RUN_FILE
from asrnorm.store.files import SYSTEMS_FILE

# By these a folder counts as a finished run. They go first and come last.
_SEALS = (RUN_FILE, SYSTEMS_FILE)


@contextmanager
def chosen_folder(given: Path | None, *, default_name: str) -> Iterator[Path]:
    """The given folder, or else a new `runs/<name>-<time>`, which goes again if nothing comes of the command."""
    if given:
        yield given.expanduser()
        return
    stem = f"runs/{default_name}-{strftime('%Y%m%d-%H%M%S')}"
    # Only one of the commands that start in the same second succeeds in making each name.
    for folder in (Path(stem if number == 1 else f"{stem}-{number}") for number in count(1)):
        try:
            Path("runs").mkdir(exist_ok=True)
            with suppress(FileExistsError):
                folder.mkdir()
                break
        except OSError as error:
            raise InputError(f"Cannot make {folder} ({error.strerror}). Name another folder as the output.") from error
    try:
        yield folder
    finally:
        with suppress(OSError):
            folder.rmdir()  # fails unless it is empty


@contextmanager
def replacing_run(folder: Path, *, optional: Iterable[str]) -> Iterator[Path]:
    """Gives a place to write a run. At the end the earlier run's files all go, and only then do the new ones move in.

    `optional` are the patterns of files that only some runs have.
    """
    aside, moving = folder / ".writing", folder / ".replacing"
    steps: deque[Callable[[], object]] = deque()
    try:
        shutil.rmtree(aside, ignore_errors=True)  # left by a run that was killed
        aside.mkdir()
        yield aside
        held_a_run = (folder / RUN_FILE).exists() or moving.exists()
        new = sorted((path.name for path in aside.iterdir()), key=lambda name: name in _SEALS)
        old = [*reversed(new), *(path.name for pattern in optional for path in folder.glob(pattern) if held_a_run)]
        # If the process is killed from here on, that folder tells the next run that the files about it are a run's.
        steps.append(partial(moving.mkdir, exist_ok=True))
        steps.extend(partial((folder / name).unlink, missing_ok=True) for name in old)
        steps.extend(partial(_move, aside / name, folder / name) for name in new)
        steps.append(partial(shutil.rmtree, moving, ignore_errors=True))
        try:
            _finish(steps)
        except KeyboardInterrupt:  # the earlier run is no longer whole, and the rest takes no time
            _finish(steps)
            raise
    finally:
        shutil.rmtree(aside, ignore_errors=True)


def _finish(steps: deque[Callable[[], object]]) -> None:
    """Each step may be taken twice."""
    while steps:
        steps[0]()
        steps.popleft()


def _move(source: Path, target: Path) -> None:
    if source.exists():
        source.replace(target)
