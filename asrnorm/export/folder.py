"""A folder that is filled whole or not at all."""

import shutil
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from asrnorm.errors import InputError

_ASIDE = "unfinished"


@contextmanager
def filling(folder: Path, *, last: str) -> Iterator[Path]:
    """Gives a place to write, whose files move into the new or empty folder at the end, the one named `last` last."""
    aside, ours, existed = folder / _ASIDE, list[Path](), True
    try:
        if (existed := folder.exists()) and any(folder.iterdir()):
            raise InputError(f"--out: {folder} is not empty, and nothing is overwritten. Name a new folder.")
        aside.mkdir(parents=True)
        ours.append(aside)
        yield aside
        for path in sorted(aside.iterdir(), key=lambda path: path.name == last):
            ours.append(path.rename(folder / path.name))
        ours = [aside]
    except OSError as error:
        remedy = "Free some space or name another folder."
        raise InputError(f"--out: cannot write into {folder} ({error.strerror or error}). {remedy}") from error
    finally:
        for path in ours:
            with suppress(OSError):
                shutil.rmtree(path) if path.is_dir() else path.unlink()
        if not existed:
            with suppress(OSError):
                folder.rmdir()  # fails unless it is empty


def write_lines(path: Path, lines: Iterable[str]) -> None:
    path.write_text("".join(f"{line}\n" for line in lines), encoding="utf-8", errors="surrogateescape", newline="\n")
