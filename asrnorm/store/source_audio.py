"""Finding again the audio behind a folder's results: a run's corpus, or the recordings of an estimate."""

import os
from collections.abc import Sequence
from dataclasses import dataclass, replace
from pathlib import Path

from pydantic import TypeAdapter

from asrnorm.corpus.audio.survey import survey
from asrnorm.corpus.data import Utterance
from asrnorm.corpus.fingerprint import corpus_fingerprint
from asrnorm.corpus.load import load_corpus
from asrnorm.errors import InputError
from asrnorm.report.record import RUN_FILE
from asrnorm.report.storage import reading
from asrnorm.runtime.cache import Cache
from asrnorm.store.added_noise import noisy_test_speech
from asrnorm.store.files import read_versioned, write_list
from asrnorm.store.run import StoredRun
from asrnorm.wording import Say

RECORDINGS_FILE = "recordings.json"
NEW_RECORDINGS = "recordings"  # stands for the corpus in an estimate's files


@dataclass(frozen=True)
class Whereabouts:
    """What the user says about the audio on this command line."""

    root: Path | None = None
    train_root: Path | None = None
    run_commands: bool = False


@dataclass(frozen=True)
class _Recording:
    """Unlike an utterance, it cannot hold a command."""

    id: str
    speaker: str
    audio: str
    start: float
    end: float | None
    channel: int | None
    sha256: str


def write_recordings(folder: Path, utterances: Sequence[Utterance], *, corpus: str, synthetic: bool) -> None:
    entries = [
        vars(_Recording(u.id, u.speaker, str(u.path), u.start_s, u.end_s, u.channel, survey(u).digest))
        for u in utterances
    ]
    write_list(folder / RECORDINGS_FILE, "recordings", entries, corpus=corpus, synthetic=synthetic)


def is_estimate(run: StoredRun) -> bool:
    return (run.folder / RECORDINGS_FILE).exists() and not (run.folder / RUN_FILE).exists()


def source_utterances(run: StoredRun, where: Whereabouts, say: Say) -> Sequence[Utterance]:
    """Refuses audio or text that is not what the results were made from."""
    if is_estimate(run):
        return read_recordings(run.folder / RECORDINGS_FILE, where.root)
    return _test_split(run, where, say)


def _test_split(run: StoredRun, where: Whereabouts, say: Say) -> Sequence[Utterance]:
    settings, then = run.settings, run.settings.corpus
    now = replace(
        then,
        root=where.root or then.root,
        train_root=where.train_root or then.train_root,
        run_commands=where.run_commands,
        # The run has its own words and language model, so these files may be gone.
        lexicon=None,
        lm=None,
    )
    cache = Cache.at(settings.cache if settings.cache and settings.cache.is_dir() else None)
    try:
        corpus = load_corpus(
            now,
            data_dir=cache.corpora,
            seed=settings.seed,
            keep_faults=run.released,
            with_lexicon=False,
            released=run.released,
        )
        content = corpus_fingerprint(corpus)
    except InputError as error:
        cause = str(error).replace("corpus.run_commands=true", "--run-commands")
        raise InputError(f"{cause}\nThe run's corpus is needed again. If it has moved, give --root.") from error
    if content != run.fingerprint and not run.verifiable:
        say(f"{run.folder} is of release 0.1.0, which read this corpus otherwise, so its audio cannot be verified.")
    elif content != run.fingerprint:
        raise InputError(
            f"The corpus {now.root or now.name} is not the one that {run.folder} was made from: its audio, text or "
            "speakers have changed. Give the original with --root, or run the experiment again."
        )
    if not now.cross_validate:
        return noisy_test_speech(run, [corpus], say)
    folds = (
        load_corpus(now, data_dir=cache.corpora, seed=settings.seed, with_lexicon=False, fold=fold)
        for fold in range(now.cross_validate)
    )
    return noisy_test_speech(run, folds, say)


def speakers_in(path: Path) -> dict[str, str]:
    """By utterance id. It needs no audio."""
    return {each.id: each.speaker for each in _entries(path)}


def _entries(path: Path) -> list[_Recording]:
    with reading(path):
        if entries := TypeAdapter(list[_Recording]).validate_python(read_versioned(path).get("recordings")):
            return entries
        raise ValueError("there are no recordings")


def read_recordings(path: Path, root: Path | None) -> Sequence[Utterance]:
    entries = _entries(path)
    with reading(path):
        top = os.path.commonpath([Path(each.audio).parent for each in entries])
    utterances = []
    for each in entries:
        audio = root.expanduser().absolute() / Path(each.audio).relative_to(top) if root else Path(each.audio)
        utterances.append(Utterance(each.id, each.speaker, audio, each.start, each.end, each.channel))
        try:
            same = survey(utterances[-1]).digest == each.sha256
        except InputError as error:
            raise InputError(f"{error}\nIf {top} has moved, give its new place with --root.") from error
        if not same:
            raise InputError(f"{audio} has changed since its warp was estimated. Estimate it again.")
    return utterances
