"""Recordings without transcripts: finding them, and checking them."""

import os
import unicodedata
from collections import Counter
from collections.abc import Sequence
from pathlib import Path

from asrnorm.corpus.audio.checks import doubtful_audio, survey_all
from asrnorm.corpus.audio.samples import audio_info
from asrnorm.corpus.data import Corpus, Language, Utterance
from asrnorm.corpus.paths import AUDIO_SUFFIXES, files_below, short_names
from asrnorm.corpus.recipes.manifest import read_manifest
from asrnorm.errors import InputError
from asrnorm.wording import Say, counted, first_errors, listed

_MANIFEST_SUFFIXES = (".csv", ".tsv", ".txt", ".xlsx", ".json", ".jsonl")


def find_recordings(paths: Sequence[Path], *, by_folder: bool, say: Say) -> list[Utterance]:
    """Of audio files, folders and manifests. Outside a manifest, each file or each folder is a speaker."""
    files: list[Path] = []
    utterances: list[Utterance] = []
    for path in (_full(path) for path in paths):
        if os.path.isdir(path):  # noqa: PTH112, since Path.is_dir raises on a name that is too long
            files += _audio_below(path, say)
        elif path.suffix.lower() in _MANIFEST_SUFFIXES:
            utterances += _listed_in(path)
        else:
            files.append(path)
    for path in (*files, *(each.path for each in utterances)):
        if (shown := str(path).encode(errors="replace").decode()) != str(path):
            raise InputError(f"{shown}: the name is not UTF-8. Rename it.")
    names = short_names(set(files))
    # With a suffix added, a dot in a folder's name is not taken for one.
    folders = short_names({Path(f"{path.parent}.d") for path in files})
    for path in dict.fromkeys(files):
        speaker = folders[Path(f"{path.parent}.d")] if by_folder else names[path]
        utterances.append(Utterance(names[path], unicodedata.normalize("NFC", speaker), path))
    return utterances


def check_recordings(utterances: Sequence[Utterance], *, sample_rate: int, say: Say) -> None:
    """Refuse all that cannot be read at once, and say what is doubtful."""
    surveys, refusals = survey_all(utterances)
    counts = Counter(each.id for each in utterances)
    errors = [*refusals.values()]
    errors += [
        f"{each.origin or each.path}: the id {each.id} is used more than once. Give each its own in a manifest."
        for each in utterances
        if counts[each.id] > 1
    ]
    if errors:
        raise _refusal(errors)
    corpus = Corpus("", {}, (), (), tuple(utterances), dict.fromkeys(counts, ()), {}, Language("loop"))
    for meaning, places in doubtful_audio(corpus, surveys, sample_rate=sample_rate):
        say(f"{meaning}: {listed(places, limit=3)}.")


def _refusal(errors: Sequence[str]) -> InputError:
    return InputError(first_errors(errors, count_after="In all there are"))


def _full(path: Path) -> Path:
    path = path.expanduser().absolute()
    return path.resolve() if ".." in path.parts else path


def _listed_in(manifest: Path) -> list[Utterance]:
    source = read_manifest(manifest, required=("audio",))
    if source.faults:
        raise _refusal(source.faults)
    return [utterance for part in source.parts.values() for utterance in part]


def _audio_below(folder: Path, say: Say) -> list[Path]:
    is_audio = {path: _is_audio(path) for path in files_below(folder)}
    if not any(is_audio.values()):
        raise InputError(f"{folder} holds no audio. Give audio files, a folder of them or a manifest.")
    if others := [str(path.relative_to(folder)) for path, audio in is_audio.items() if not audio]:
        say(f"Passed over in {folder}, as not audio: {counted(len(others), 'file')} ({listed(others, limit=3)}).")
    return [path for path, audio in is_audio.items() if audio]


def _is_audio(path: Path) -> bool:
    """By its content. A file that is named like audio counts too, so that its damage is reported."""
    if path.suffix.lower() not in AUDIO_SUFFIXES:
        try:
            audio_info(Utterance("", "", path))
        except InputError:
            return False
    return True
