"""A user's own measurements of subglottal resonances."""

from pathlib import Path
from unicodedata import normalize

from asrnorm.corpus.text.spelling import number_from
from asrnorm.corpus.text.spreadsheet import read_rows
from asrnorm.errors import InputError

# Wide enough for any man or infant, and narrow enough to catch kHz or swapped columns.
_RANGES_HZ = {"sg1": (300, 1500), "sg2": (900, 3500), "sg3": (1500, 5500)}


def read_resonances(path: Path, *, encoding: str | None = None) -> dict[str, dict[str, float]]:
    """A CSV file of `speaker`, `sg2` and perhaps `sg1` and `sg3`, in Hz. An empty cell is left to be measured."""
    speakers: dict[str, dict[str, float]] = {}
    for row in read_rows(path, required=("speaker", "sg2"), encoding=encoding):
        speaker = normalize("NFC", row.cells.get("speaker", ""))
        if not speaker or speaker in speakers or row.surplus:
            raise InputError(f"{row.origin}: each row needs a speaker of its own, and no more cells than the header.")
        speakers[speaker] = {name: _hz(row.cells[name], name, row.origin) for name in _RANGES_HZ if name in row.cells}
    return speakers


def _hz(text: str, name: str, origin: str) -> float:
    low, high = _RANGES_HZ[name]
    if (hz := number_from(text)) is None or not low <= hz <= high:
        raise InputError(f"{origin}: {name} is {text!r}. Give a number of Hz from {low} to {high}, without separators.")
    return hz
