"""From a corpus's parts and the user's selections to train, dev and test."""

import math
from collections.abc import Iterable, Mapping
from dataclasses import asdict, dataclass
from typing import get_args

import numpy as np

from asrnorm.corpus.data import Speaker, Utterance
from asrnorm.corpus.settings import CorpusSettings, Group, Selection, Split, values_of
from asrnorm.corpus.source import WHOLE, Source
from asrnorm.errors import InputError
from asrnorm.wording import counted, listed

Utterances = tuple[Utterance, ...]

TEST_SHARE = 0.2  # of the speakers, where neither the corpus nor the user says who is tested
_UNSET = Selection()
_GROUPS = {  # whether adult, and the gender if the group has one
    "men": (True, "m"),
    "women": (True, "f"),
    "adults": (True, None),
    "boys": (False, "m"),
    "girls": (False, "f"),
    "children": (False, None),
}


@dataclass(frozen=True)
class Splits:
    train: Utterances
    dev: Utterances
    test: Utterances
    notes: tuple[str, ...]
    faults: tuple[str, ...]  # why train or test is empty, or what they share


def select_splits(source: Source, settings: CorpusSettings, *, seed: int, training: Source | None = None) -> Splits:
    """Without faults, train and test are not empty and share no utterance. `training` is a second corpus."""
    shared_source, training = training is None, training or source
    train = select(training, settings.train, "train")
    test = select(source, settings.test, "test")
    dev = select(source, settings.dev, "dev")
    notes: list[str] = []
    if WHOLE in source.parts:
        dev = () if settings.dev == _UNSET else dev
        if shared_source and settings.train == settings.test == _UNSET:
            test = without(test, speakers_of(dev))
            test = _draw(test, round(TEST_SHARE * len(speakers_of(test))), seed=seed)
            notes.append(f"The corpus has no split, so the seed chose to test {listed(speakers_of(test))}.")
        if shared_source and settings.train == _UNSET:
            train = without(train, speakers_of(test + dev))
        elif settings.test == _UNSET:
            test = without(test, speakers_of(train + dev if shared_source else dev))
    faults = [] if train else [_why_empty(training, settings.train, "train")]
    faults += [] if test else [_why_empty(source, settings.test, "test")]
    if shared := set(train) & set(test):
        faults.append(
            f"corpus.train ({_typed(settings.train)}) and corpus.test ({_typed(settings.test)}) share "
            f"{counted(len(shared), 'utterance')}, of {listed(speakers_of(shared))}. Change one of them."
        )
    notes += _left_out(train, settings.train, "train") + _left_out(test, settings.test, "test")

    if taken := set(speakers_of(dev)) & set(speakers_of(train + test)):
        dev = without(dev, taken)
        notes.append(f"Used for training or testing, and so not for tuning: {counted(len(taken), 'dev speaker')}.")
    dev = dev or held_out_dev(train, training.speakers, settings, seed=seed)
    if not dev and settings.dev != _UNSET:
        notes.append(f"Nobody is left for dev ({_typed(settings.dev)}).")
    return Splits(train, dev, test, tuple(notes), tuple(faults))


def held_out_dev(
    train: Utterances, speakers: Mapping[str, Speaker], settings: CorpusSettings, *, seed: int
) -> Utterances:
    """`dev_share` of the training speakers, who stay in train too."""
    if not settings.dev_share or (count := len(speakers_of(train))) < 2:
        return ()
    suitable = tuple(u for u in train if _matches(speakers[u.speaker], settings.dev))
    return _draw(suitable, min(round(settings.dev_share * count), count - 1), seed=seed)


def speakers_of(utterances: Iterable[Utterance]) -> list[str]:
    return sorted({utterance.speaker for utterance in utterances})


def by_speaker(utterances: Iterable[Utterance]) -> dict[str, list[Utterance]]:
    speakers: dict[str, list[Utterance]] = {}
    for utterance in utterances:
        speakers.setdefault(utterance.speaker, []).append(utterance)
    return speakers


def select(source: Source, selection: Selection, split: Split) -> Utterances:
    for key, known in (("part", source.parts), ("speakers", source.speakers)):
        if unknown := [name for name in values_of(getattr(selection, key)) if name not in known]:
            raise InputError(
                f"corpus.{split}.{key}: the corpus has no {listed(unknown)}. Choose from {listed(sorted(known))}."
            )
    chosen = {speaker.id for speaker in source.speakers.values() if _matches(speaker, selection)}
    return tuple(u for u in _candidates(source, selection, split) if u.speaker in chosen)


def _candidates(source: Source, selection: Selection, split: Split) -> Utterances:
    parts = values_of(selection.part) or (WHOLE, split)
    eligible = source.eligible.get(split)
    return tuple(
        utterance
        for part, utterances in source.parts.items()
        if part in parts
        for utterance in utterances
        if eligible is None or utterance.id in eligible
    )


def _matches(speaker: Speaker, selection: Selection) -> bool:
    names, genders, groups = map(values_of, (selection.speakers, selection.gender, selection.group))
    if genders and speaker.gender not in genders:
        return False
    if selection.age is not None and not _is_aged(speaker, selection.age):
        return False
    if names:
        return speaker.id in names
    is_adult = None if speaker.group is None else speaker.group != "children"
    return not groups or any(
        (selection.age is not None or is_adult == adult) and (bool(genders) or gender in (None, speaker.gender))
        for adult, gender in (_GROUPS[group] for group in groups)
    )


def _is_aged(speaker: Speaker, age: float | tuple[float, float]) -> bool:
    if speaker.age is None:
        return False
    low, high = (age, age) if isinstance(age, int | float) else age
    # Someone aged 7.5 is seven years old.
    return low <= speaker.age and (speaker.age <= high or math.floor(speaker.age) == high)


def without(utterances: Utterances, speakers: Iterable[str]) -> Utterances:
    leaving = set(speakers)
    return tuple(utterance for utterance in utterances if utterance.speaker not in leaving)


def _draw(utterances: Utterances, count: int, *, seed: int) -> Utterances:
    """The utterances of `count` speakers drawn at random, and of one at least."""
    shuffled = np.random.default_rng(seed).permutation(speakers_of(utterances)).tolist()
    return without(utterances, shuffled[max(count, 1) :])


def _left_out(utterances: Utterances, selection: Selection, split: Split) -> list[str]:
    names = sorted(set(values_of(selection.speakers)).difference(speakers_of(utterances)))
    return [f"corpus.{split}.speakers names {listed(names)}, whom the part or another key leaves out."] if names else []


def _why_empty(source: Source, selection: Selection, split: Split) -> str:
    speakers = [source.speakers[name] for name in speakers_of(_candidates(source, selection, split))]
    choices = {
        "part": list(source.parts),
        "group": [name for name in get_args(Group) if any(_matches(s, Selection(name)) for s in speakers)],
        "gender": sorted({speaker.gender for speaker in speakers if speaker.gender}),
        "age": [f"{age:g}" for age in sorted({s.age for s in speakers if s.age is not None})],
        "speakers": [speaker.id for speaker in speakers],
    }
    return (
        f"corpus.{split} ({_typed(selection)}) leaves no utterance to {split} on. Choose from these values:"
        + "".join(f"\n  {key}: {listed(values, limit=30) or 'none'}" for key, values in choices.items())
    )


def _typed(selection: Selection) -> str:
    """A selection much as it is typed on the command line."""
    keys = {key: value for key, value in asdict(selection).items() if value is not None}
    return ", ".join(f"{k}={list(v) if isinstance(v, tuple) else v}" for k, v in keys.items()) or "not set"
