"""Folds of speakers, so that each is tested once by models that never saw them."""

from collections.abc import Iterable, Mapping
from dataclasses import replace

import numpy as np

from asrnorm.corpus.data import Speaker
from asrnorm.corpus.selection import Splits, Utterances, held_out_dev, select, speakers_of, without
from asrnorm.corpus.settings import CorpusSettings, Selection, Split
from asrnorm.corpus.source import WHOLE, Source
from asrnorm.errors import InputError
from asrnorm.wording import counted


def cross_validation_splits(source: Source, settings: CorpusSettings, *, seed: int, fold: int | None) -> Splits:
    """Those of one fold, counted from 0. With None: all who are tested in some fold, and all who may train."""
    assert settings.cross_validate
    trainable, tested = (_from_all_parts(source, getattr(settings, split), split) for split in ("train", "test"))
    if len(speakers := speakers_of(tested)) < settings.cross_validate:
        raise InputError(
            f"corpus.cross_validate={settings.cross_validate} needs as many test speakers, and corpus.test selects "
            f"{len(speakers)}. Lower it, or select more."
        )
    if not trainable:
        raise InputError("corpus.train selects nobody. Check it against `asrnorm check`.")
    if fold is None:
        note = f"Cross-validation: {counted(len(speakers), 'speaker')} in {settings.cross_validate} folds."
        return Splits(trainable, _own_dev(source, settings, trainable, tested=()), tested, (note,), ())
    own = assign_folds(speakers, source.speakers, settings.cross_validate, seed=seed)[fold]
    train, test = without(trainable, own), without(tested, set(speakers) - own)
    if not train:
        raise InputError(f"corpus.cross_validate: fold {fold + 1} tests all who could train. Select more for training.")
    # Failing a dev split, the other folds' speakers serve, unless they train; and failing those, some who do.
    dev = _own_dev(source, settings, train, tested=own) or without(tested, [*own, *speakers_of(train)])
    return Splits(train, dev or held_out_dev(train, source.speakers, settings, seed=seed), test, (), ())


def assign_folds(names: Iterable[str], speakers: Mapping[str, Speaker], count: int, *, seed: int) -> list[set[str]]:
    """Deal the speakers out in turn, one gender and group after another, so that the folds differ by one at most."""
    shuffled = np.random.default_rng(seed).permutation(sorted(names)).tolist()
    ordered = sorted(shuffled, key=lambda name: (speakers[name].group or "", speakers[name].gender or ""))
    return [set(ordered[fold::count]) for fold in range(count)]


def _from_all_parts(source: Source, selection: Selection, split: Split) -> Utterances:
    """The corpus's own partition gives way to the folds, unless the selection names a part."""
    parts = tuple(part for part in source.parts if part in (WHOLE, "train", "dev", "test")) or None
    return select(source, selection if selection.part is not None else replace(selection, part=parts), split)


def _own_dev(source: Source, settings: CorpusSettings, train: Utterances, *, tested: Iterable[str]) -> Utterances:
    """A dev part may train too. A selection takes only those who do not, as without folds."""
    if settings.dev == Selection():
        return () if WHOLE in source.parts else without(select(source, settings.dev, "dev"), tested)
    return without(select(source, settings.dev, "dev"), [*tested, *speakers_of(train)])
