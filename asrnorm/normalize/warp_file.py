"""A user's own warps: a `warps.csv`, or Kaldi's `spk2warp` or `utt2warp`."""

import math
import re
from collections.abc import Iterator, Mapping
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from unicodedata import normalize
from urllib.parse import unquote

from asrnorm.corpus.data import Utterance
from asrnorm.corpus.text.spreadsheet import Row, read_rows
from asrnorm.corpus.text.table import read_table
from asrnorm.corpus.text.textfile import read_lines
from asrnorm.errors import InputError
from asrnorm.evaluate.columns import KEY_COLUMNS
from asrnorm.normalize.ubm import Reference
from asrnorm.normalize.ubm_file import UBM_FILE, read_ubm
from asrnorm.warps import Warp
from asrnorm.wording import listed

# A run's warps.csv has a set of warps for each combination of these.
_CHOICES = (*KEY_COLUMNS, "draw", "repeat", "reference_id")
_HEADER = re.compile(r"(?i)(^|[,;\t|])\W*speaker\W*[,;\t|]\W*[a-z]|[a-z]\W*[,;\t|]\W*speaker\W*$")


@dataclass(frozen=True, eq=False)
class WarpFile:
    """A warp of None is one that the file marks as not estimated."""

    by_speaker: Mapping[str, Warp | None]
    by_utterance: Mapping[str, Warp | None]
    method: str  # that the file names, if any
    reference: Reference | None  # whom the warps are against, if that is recorded

    def has(self, utterance: Utterance, person: str, *, own: bool) -> bool:
        """With `own`, an utterance may have a warp of its own. `person` said it, where it counts as a speaker."""
        return (own and utterance.id in self.by_utterance) or bool({utterance.speaker, person} & self.by_speaker.keys())

    def warp(self, utterance: Utterance, person: str, *, own: bool) -> Warp | None:
        if own and utterance.id in self.by_utterance:
            return self.by_utterance[utterance.id]
        return self.by_speaker.get(utterance.speaker, self.by_speaker.get(person))


def read_warp_file(path: Path, identity: Warp, select: Mapping[str, str | int | float]) -> WarpFile:
    """`identity` is the family's. `select` picks rows by their values."""
    first = next((line for line in read_lines(path) if line.strip()), "")
    if not (path.suffix.lower() in (".csv", ".tsv") or _HEADER.search(first)):
        if select:
            raise InputError(f"{path} is in Kaldi's form, and has no columns to select by. Unset `select`.")
        warps = _with_aliases(dict(_kaldi_warps(path, identity)))
        return WarpFile(warps, warps, "", _reference_beside(path))
    rows = _selected(read_rows(path, required=("speaker",)), select, path)
    found: dict[str, dict[str, Warp | None]] = {"speaker": {}, "utterance": {}}
    for row in rows:
        column = "utterance" if "utterance" in row.cells else "speaker"
        if column not in row.cells or row.surplus:
            raise InputError(f"{row.origin}: each row needs a speaker, and no more cells than the header.")
        if (name := normalize("NFC", row.cells[column])) in found[column]:
            raise InputError(f"{row.origin}: the {column} {name} has a warp already. Keep one row for each.")
        estimated = row.cells.get("estimated", "").lower() != "false"
        found[column][name] = _warp(identity, row.cells, row.origin) if estimated else None
    cells, reference = rows[0].cells, None
    if "reference_id" in cells:
        reference = Reference(cells.get("reference", "other speakers"), cells["reference_id"])
    by_speaker, by_utterance = map(_with_aliases, found.values())
    return WarpFile(by_speaker, by_utterance, cells.get("method", ""), reference)


def _reference_beside(path: Path) -> Reference | None:
    """Kaldi's form has no room for it."""
    with suppress(OSError, ValueError, InputError):
        return read_ubm(path.with_name(UBM_FILE)).reference if path.name == "spk2warp" else None
    return None


def _kaldi_warps(path: Path, identity: Warp) -> Iterator[tuple[str, Warp]]:
    if len(names := list(identity.parameters)) > 1:
        raise InputError(f"{path} has one number a line, and the family needs {listed(names)}. Give a CSV file.")
    table = read_table(path)
    for key, value in table.values.items():
        yield key, _warp(identity, {names[0].lower(): value}, table.origin(key))


def _selected(rows: list[Row], select: Mapping[str, str | int | float], path: Path) -> list[Row]:
    def values(column: str) -> list[str]:
        return list(dict.fromkeys(row.cells.get(column, "") for row in rows))

    if not rows:
        raise InputError(f"{path} has a header and no warps. Give a file with a row for each speaker.")
    for column, value in select.items():
        wanted, known = f"{value:g}" if isinstance(value, float) else str(value), values(column.lower())
        if not (rows := [row for row in rows if row.cells.get(column.lower()) == wanted]):
            hint = f"Choose from: {listed(known, limit=40)}." if any(known) else "It has no such column."
            raise InputError(f"select.{column}={value} leaves no row of {path}. {hint}")
    if choices := [f"\n  select.{c}= one of {listed(values(c), limit=40)}" for c in _CHOICES if len(values(c)) > 1]:
        raise InputError(f"{path} holds several sets of warps. Choose with the method's keys:{''.join(choices)}")
    return rows


def _warp(identity: Warp, cells: Mapping[str, str], origin: str) -> Warp:
    values, family = {}, type(identity).__name__
    for name in identity.parameters:
        text = cells.get(name.lower(), "")
        try:
            values[name] = float(text.replace(",", ".").replace("−", "-"))
        except ValueError:
            values[name] = math.nan
        if not math.isfinite(values[name]):
            raise InputError(
                f"{origin}: {name} is {repr(text) if text else 'missing'}. {family} needs a number for it."
            )
    if not (warp := identity.with_parameters(values)).is_valid():
        raise InputError(
            f"{origin}: {family} does not increase with {values}. If the warps are of another family, "
            "set the method's family._target_."
        )
    return warp


def _with_aliases(warps: Mapping[str, Warp | None]) -> dict[str, Warp | None]:
    """Our exports percent-encode a name, and our CSV files put an apostrophe before one that looks like a formula."""
    return {alias: warp for name, warp in warps.items() for alias in (unquote(name), name.removeprefix("'"))} | {
        **warps
    }
