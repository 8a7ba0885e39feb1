"""Which methods a run tries under which conditions."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Literal, NamedTuple

import numpy as np

from asrnorm.config.settings import Settings
from asrnorm.corpus.data import Corpus, Utterance
from asrnorm.corpus.selection import by_speaker
from asrnorm.report.paper import Column, Paper

EnrollWords = int | Literal["all"]

_CHOSEN_SPEAKERS = 2


class Setup(NamedTuple):
    """What a baseline recogniser depends on."""

    features: Literal["mfcc", "plp"]
    train_fraction: float


class Variant(NamedTuple):
    """What a recogniser for the second pass depends on besides: a method, and how it is trained."""

    method: str
    training: Literal["plain", "normalized"]


Plan = dict[Setup, dict[Variant, list[EnrollWords]]]


def resolved_paper(settings: Settings) -> Paper | None:
    """The experiment, with the run's own settings wherever a column names none."""
    if settings.experiment is None:
        return None
    tables = [
        replace(table, columns=tuple(_resolved(column, settings) for column in table.columns))
        for table in settings.experiment.tables
    ]
    return replace(settings.experiment, tables=tuple(tables))


def make_plan(settings: Settings) -> Plan:
    paper = resolved_paper(settings)
    own = _resolved(Column(""), settings)
    plan: Plan = {}
    for name, column in paper.cells(list(settings.methods)) if paper else [(name, own) for name in settings.methods]:
        assert column.features and column.train_fraction and column.training and column.enroll_words
        variant, words = Variant(name, column.training), column.enroll_words
        sizes = plan.setdefault(Setup(column.features, column.train_fraction), {}).setdefault(variant, [])
        sizes += [words] * (words not in sizes)
    return plan


def chosen_speakers(settings: Settings, tested: Sequence[str]) -> list[str]:
    return paper.chosen_speakers(tested) if (paper := resolved_paper(settings)) else list(tested[:_CHOSEN_SPEAKERS])


def only_for_chosen(settings: Settings, variant: Variant) -> bool:
    """Whether the paper has the method only in its tables of chosen speakers."""
    return bool((paper := resolved_paper(settings)) and paper.only_for_chosen(variant.method))


def training_subset(corpus: Corpus, fraction: float, *, seed: int) -> Sequence[Utterance]:
    """That share of each gender's speakers, at least one. A smaller share lies within a larger."""
    speakers = sorted(by_speaker(corpus.train))
    genders: dict[str | None, list[str]] = {}
    for index in np.random.default_rng(seed).permutation(len(speakers)):
        genders.setdefault(corpus.speakers[speakers[index]].gender, []).append(speakers[index])
    kept = {name for names in genders.values() for name in names[: max(1, round(fraction * len(names)))]}
    return [utterance for utterance in corpus.train if utterance.speaker in kept]


def _resolved(column: Column, settings: Settings) -> Column:
    return replace(
        column,
        features=column.features or settings.features.kind,
        enroll_words=column.enroll_words or settings.enroll.words,
        train_fraction=column.train_fraction or settings.train.fraction,
        training=column.training or ("normalized" if settings.train.normalized else "plain"),
    )
