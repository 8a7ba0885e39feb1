"""A language's folder of Mozilla's Common Voice (Ardila and others 2020): tables beside a folder of `clips`."""

from dataclasses import replace
from os.path import exists
from pathlib import Path

from asrnorm.corpus.archives import find
from asrnorm.corpus.data import Utterance
from asrnorm.corpus.paths import locate
from asrnorm.corpus.request import Request
from asrnorm.corpus.source import GENDERS, WHOLE, Source, band_notes, gather, speaker_from
from asrnorm.corpus.text.ages import Age, age_from
from asrnorm.corpus.text.spreadsheet import read_rows
from asrnorm.errors import InputError
from asrnorm.wording import counted, listed

_VALIDATED = "validated.tsv"
_DOTLESS_I = ("tr", "az")  # the locales whose capital I is a dotless one


def read(request: Request) -> Source:
    """All validated clips, unless a split names a part, such as train or test. The root may also be one table."""
    given, parts = request.settings.root, request.parts if request.named_parts() else ()
    root = given if given and given.is_file() and given.suffix.lower() == ".tsv" else request.folder()
    locales: set[str] = set()
    if root.is_file():
        tables = {WHOLE: root}
    else:
        found = find(root, "*.tsv" if parts else _VALIDATED)
        if len(folders := {str(path.parent) for path in found}) != 1:
            held = f"several languages, {listed(sorted(folders))}" if found else f"no {_VALIDATED}"
            raise InputError(
                f"corpus.root: {root} holds {held}. Give the folder of one language, or one of its tables."
            )
        tables = {path.stem: path for path in found} if parts else {WHOLE: found[0]}
    source = gather(tables, parts, lambda path: _read_table(path, request.settings.encoding, locales))
    turkish = bool(locales) and locales.issubset(_DOTLESS_I)
    return replace(source, notes=tuple(dict.fromkeys(source.notes)), case="turkish" if turkish else "lower")


def _read_table(path: Path, encoding: str | None, locales: set[str]) -> Source:
    """People fill in their profiles late and grow older, so a speaker's first stated gender and age count."""
    rows = read_rows(path, required=("client_id", "path", "sentence"), encoding=encoding)
    transcribed: dict[Utterance, str] = {}
    genders: dict[str, str] = {}
    ages: dict[str, Age] = {}
    faults, absent = [], []
    for row in rows:
        speaker, name = row.cells.get("client_id"), row.cells.get("path")
        try:
            if not (speaker and name) or row.surplus:
                raise InputError("the row needs a client_id and a path, and no more cells than the header. Correct it.")
            age = age_from(row.cells.get("age", ""))
        except InputError as error:
            faults.append(f"{row.origin}: {error}")
            continue
        # The first releases name a clip without its suffix.
        audio = locate(name if "." in name else f"{name}.mp3", path.parent / "clips", path.parent)
        if not exists(audio):  # noqa: PTH110, since Path.exists raises on a name that is too long
            absent.append(row.origin)
            continue
        transcribed[Utterance(audio.stem, speaker, audio, origin=row.origin)] = row.cells.get("sentence", "")
        if (gender := row.cells.get("gender", "").lower()) in GENDERS:
            genders.setdefault(speaker, gender)
        if age != Age():
            ages.setdefault(speaker, age)
        locales.add(row.cells.get("locale", ""))
    if absent and not transcribed:
        raise InputError(f"{path}: none of its clips is in {path.parent / 'clips'}. Unpack them there.")
    lacking = (
        f"Left out, as their audio is not there: {len(absent):,} of the {counted(len(rows), 'clip')} in {path.name}"
    )
    return Source(
        {u.speaker: speaker_from(u.speaker, genders.get(u.speaker, ""), age=ages.get(u.speaker)) for u in transcribed},
        parts={WHOLE: tuple(transcribed)},
        transcripts={utterance.id: text for utterance, text in transcribed.items()},
        notes=(*(f"{lacking}, the first at {origin}." for origin in absent[:1]), *band_notes(ages.values())),
        faults=tuple(faults),
    )
