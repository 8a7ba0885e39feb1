"""The `check` command: a corpus's size, all its problems, and how it was understood."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from functools import partial
from typing import Any

from rich import box
from rich.console import Console
from rich.table import Table

from asrnorm.cli.understood import understood
from asrnorm.config.settings import Settings
from asrnorm.corpus.checks import Problem, check_corpus
from asrnorm.corpus.data import Corpus
from asrnorm.corpus.load import load_corpus
from asrnorm.corpus.resonances import read_resonances
from asrnorm.corpus.sizes import commonest_rate, describe
from asrnorm.errors import InputError
from asrnorm.hmm.language.arpa import read_arpa
from asrnorm.noise.source import NO_LEVEL, NoiseSource
from asrnorm.runtime.cache import Cache
from asrnorm.wording import counted

_USUAL_RATE_HZ = 16000


def check(settings: Settings, config: Mapping[str, Any]) -> None:
    console = Console(highlight=False)
    corpus = load_corpus(
        settings.corpus, data_dir=Cache.at(settings.cache).corpora, seed=settings.seed, keep_faults=True
    )
    found = check_corpus(corpus, sample_rate=settings.features.sample_rate, by_gender=settings.model.gender_dependent)
    problems = (*_other_files(settings, corpus), *_noise(settings, corpus, found), *found)
    table = Table("Split", "Speakers", "Utterances", "Words", "Vocabulary", "Hours", "Rates (Hz)", box=box.SIMPLE_HEAD)
    for size in describe(corpus):
        counts = (f"{count:,}" for count in (size.speakers, size.utterances, size.words, size.vocabulary))
        table.add_row(size.split, *counts, f"{size.hours:.2f}", ", ".join(map(str, size.rates)))
    console.print(table)
    lines = list(corpus.notes)
    for problem in problems:
        lines += [f"{problem.severity}: {problem.message}", *(f"  {place}" for place in problem.places)]
    console.out("\n".join((*lines, *understood(corpus))))
    if errors := sum(problem.severity == "error" for problem in problems):
        raise InputError(f"The corpus has {counted(errors, 'error')}, listed above.")
    console.print("No errors.")


def _other_files(settings: Settings, corpus: Corpus) -> Iterator[Problem]:
    """Those that a run reads beside the corpus itself."""
    resonances = partial(read_resonances, encoding=settings.corpus.encoding)
    for read, path in ((read_arpa, corpus.language.path), (resonances, settings.resonances)):
        try:
            if path:
                read(path.expanduser())
        except InputError as error:
            yield Problem("error", str(error))


def _noise(settings: Settings, corpus: Corpus, others: Sequence[Problem]) -> Iterator[Problem]:
    """A source without a level is checked as if it had one."""
    if not settings.noise.source:
        return
    warnings = [NO_LEVEL] if settings.noise.snr_db is None else []
    sound = all(problem.severity != "error" for problem in others)
    # Babble and the model's rate both need training speech that can be read.
    rate = settings.features.sample_rate or (commonest_rate(corpus.train) if sound else _USUAL_RATE_HZ)
    try:
        noise = replace(settings.noise, snr_db=0)
        source = NoiseSource.open(noise, settings.features, sample_rate=rate, seed=settings.seed, say=warnings.append)
        if sound:
            source.added_to(corpus, warnings.append)
    except InputError as error:
        yield from (Problem("error", line) for line in str(error).splitlines())
    yield from (Problem("warning", sentence) for sentence in warnings)
