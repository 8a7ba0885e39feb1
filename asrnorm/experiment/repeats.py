"""A run's repeats and folds. Each trains and tests for itself, as a run with its seed and its speakers would."""

from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from typing import TypeVar

from asrnorm.corpus.data import Corpus
from asrnorm.corpus.load import load_corpus
from asrnorm.corpus.selection import Utterances, held_out_dev, speakers_of
from asrnorm.experiment.conditions import chosen_speakers
from asrnorm.experiment.context import RunContext
from asrnorm.runtime.workers import cores

Result = TypeVar("Result")


def repeats_and_folds(context: RunContext) -> list[RunContext]:
    """The corpus, its folds and its noise follow the run's own seed, so that every repeat tests the same speech."""
    settings = context.settings
    corpora: dict[int | None, Corpus] = {None: context.corpus}
    if folds := settings.corpus.cross_validate:
        corpora = {
            fold + 1: load_corpus(settings.corpus, data_dir=context.cache.corpora, seed=settings.seed, fold=fold)
            for fold in range(folds)
        }
    chosen = chosen_speakers(settings, speakers_of(each for corpus in corpora.values() for each in corpus.test))
    found = []
    for repeat, seed in enumerate(range(settings.seed, settings.seed + settings.repeats), 1):
        for fold, corpus in corpora.items():
            names = [f"repeat {repeat}"] * (settings.repeats > 1) + [f"fold {fold}"] * bool(fold)
            found.append(
                replace(
                    context,
                    settings=replace(settings, seed=seed),
                    corpus=context.noise.added_to(_with_dev_drawn_again(context, corpus, seed), context.note),
                    workers=replace(context.workers, label=f" ({', '.join(names)})" if names else ""),
                    notes={},
                    chosen_speakers=chosen,
                    repeat=repeat,
                    fold=fold,
                )
            )
    return found


def in_parallel(job: Callable[[RunContext], Result], contexts: Sequence[RunContext]) -> list[Result]:
    """They share the run's workers, so one's stages fill the gaps that another's leave."""
    if (together := min(len(contexts), contexts[0].settings.jobs or cores())) == 1:
        return list(map(job, contexts))
    pool = ThreadPoolExecutor(together)
    try:
        return list(pool.map(job, contexts))
    finally:
        pool.shutdown(wait=False, cancel_futures=True)  # the others end with the workers


def _with_dev_drawn_again(context: RunContext, corpus: Corpus, seed: int) -> Corpus:
    """Where `dev_share` drew it. Which speakers choose the weights is part of the chance in training."""

    def drawn(seed: int) -> Utterances:
        return held_out_dev(corpus.train, corpus.speakers, context.settings.corpus, seed=seed)

    return replace(corpus, dev=drawn(seed)) if corpus.dev and corpus.dev == drawn(context.settings.seed) else corpus
