"""Finding files whose names were written on another system, and naming them briefly."""

import os
import unicodedata
from collections.abc import Iterator
from pathlib import Path

# Audio is known by its content, but it is looked for by its name. Of several copies, the first kind serves.
AUDIO_SUFFIXES = (
    *(".wav", ".flac", ".sph", ".wv1", ".aif", ".aiff", ".caf"),
    *(".ogg", ".oga", ".opus", ".mp3", ".m4a", ".mp4", ".aac", ".webm", ".mka", ".3gp", ".amr", ".wma"),
)


def locate(name: str, *folders: Path) -> Path:
    """The file in the first folder that has it, under either kind of slash and either form of accents."""
    slashed = name.replace("\\", "/")
    spellings = dict.fromkeys((slashed, name, *(unicodedata.normalize(form, slashed) for form in ("NFC", "NFD"))))
    paths = (folder / spelling for folder in folders for spelling in spellings)
    # Unlike Path.exists, this does not raise on a name that is too long.
    return next(filter(os.path.exists, paths), folders[0] / slashed)


def files_below(root: Path) -> Iterator[Path]:
    """In order of name. Links are followed, each folder once, since discs are often gathered by links."""
    seen = set()
    for folder, subfolders, names in os.walk(root, followlinks=True):
        if (real := os.path.realpath(folder)) in seen:
            subfolders.clear()
            continue
        seen.add(real)
        subfolders.sort()
        # macOS adds a hidden twin of every file to what it copies.
        yield from (Path(folder, name) for name in sorted(names) if not name.startswith("._"))


def short_names(paths: set[Path]) -> dict[Path, str]:
    """The stems, with as few of the folders above them as tell the files apart."""
    for depth in range(1, max((len(path.parts) for path in paths), default=0)):
        names = {path: "-".join((*path.parts[-depth:-1], path.stem)) for path in paths}
        if len(set(names.values())) == len(paths):
            return {path: unicodedata.normalize("NFC", name) for path, name in names.items()}
    return {path: path.name for path in paths}
