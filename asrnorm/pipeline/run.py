"""A whole run, from the settings to its record."""

from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass

import pandas as pd
from rich.console import Console

from asrnorm.corpus.checks import check_corpus, commonest_rate, fingerprint
from asrnorm.corpus.data import Lexicon
from asrnorm.corpus.load import load_corpus
from asrnorm.corpus.resonances import read_resonances
from asrnorm.corpus.wording import counted, listed
from asrnorm.errors import InputError
from asrnorm.features.frontend import FrontEnd
from asrnorm.hmm.libraries.choose import make_engine
from asrnorm.hmm.model import AcousticModel
from asrnorm.normalize.grid import Grid
from asrnorm.normalize.measuring import Meter
from asrnorm.pipeline.cache import Cache
from asrnorm.pipeline.conditions import Setup, make_plan, resolved_paper
from asrnorm.pipeline.lab import Lab, by_speaker
from asrnorm.pipeline.language import build_vocabulary, describe_fit
from asrnorm.pipeline.records import nbest_table, tabulate
from asrnorm.pipeline.settings import Settings
from asrnorm.pipeline.training import ANY_GENDER
from asrnorm.pipeline.trials import Bench, Trial
from asrnorm.pipeline.voices import voice_record
from asrnorm.pipeline.workers import start_workers
from asrnorm.report.record import RunRecord

_ERRORS_SHOWN = 20


@dataclass(frozen=True, eq=False)
class Outcome:
    record: RunRecord
    models: Mapping[Setup, AcousticModel]
    lexicon: Lexicon  # of the words that can be recognised
    nbest: pd.DataFrame
    sample_rate: int
    corpus_fingerprint: str


def run(settings: Settings, console: Console) -> Outcome:
    """Progress, assumptions and warnings go to the console."""
    with open_lab(settings, console) as lab:
        corpus, vocabulary = lab.corpus, build_vocabulary(lab)
        language = describe_fit(lab, vocabulary)
        console.print(f"Language: {language}.", markup=False)
        benches: dict[Setup, Bench] = {}
        trials: list[Trial] = []
        for setup, uses in make_plan(settings).items():
            benches[setup] = Bench(lab, setup, vocabulary)
            for use, sizes in uses.items():
                trials += benches[setup].trials(use, sizes)
        first = next(iter(benches.values()))
        measures = any(method.measure for method in settings.methods.values())
        record = RunRecord(
            corpus=corpus.name,
            synthetic=corpus.synthetic,
            voices=voice_record(first.test) if measures else None,
            notes=tuple(lab.notes),
            facts=_facts(lab, benches) | {"Language": language, "Decoder weights": first.weights_source},
            marks=_marks(lab, first),
            paper=resolved_paper(settings),
            **tabulate(lab, trials),
        )
        models = {setup: bench.training.baseline[ANY_GENDER].aligner.model for setup, bench in benches.items()}
        everything = dict.fromkeys(corpus.train + corpus.dev + corpus.test)
        lexicon = {word: vocabulary.lexicon[word] for word in vocabulary.lm.words}
        digest = fingerprint(everything, corpus.transcripts)
        return Outcome(record, models, lexicon, nbest_table(trials), lab.sample_rate, digest)


@contextmanager
def open_lab(settings: Settings, console: Console) -> Iterator[Lab]:
    """Load the corpus and check it and the methods, before any long work."""
    cache, engine = Cache.at(settings.cache), make_engine(settings.engine)
    given_hz = read_resonances(settings.resonances.expanduser()) if settings.resonances else {}
    corpus = load_corpus(settings.corpus, data_dir=cache.corpora, seed=settings.seed)
    problems = check_corpus(corpus)
    if errors := [problem.message for problem in problems if problem.severity == "error"]:
        rest = [f"`asrnorm check` lists all {len(errors):,}."] * (len(errors) > _ERRORS_SHOWN)
        raise InputError("\n".join(errors[:_ERRORS_SHOWN] + rest))
    sample_rate = settings.features.sample_rate or commonest_rate(corpus.train)
    _check_methods(settings, FrontEnd(settings.features, sample_rate=sample_rate))
    with start_workers(settings.jobs, console) as workers:
        lab = Lab(settings, corpus, sample_rate, engine, Meter(settings.voice, given_hz), cache, workers)
        for sentence in (*corpus.notes, *(problem.message for problem in problems)):
            lab.note(sentence)
        if settings.resonances and (missing := [name for name in corpus.speakers if name not in given_hz]):
            lab.note(f"{settings.resonances.name} has no row for these speakers, who are measured: {listed(missing)}.")
        yield lab


def _check_methods(settings: Settings, front_end: FrontEnd) -> None:
    for name, method in settings.methods.items():
        try:
            identity = method.family(band=front_end.band)
            if not identity.is_valid():
                raise InputError("the family does not increase even without a warp. Check its settings.")
            for ranges in (method.grid, method.child_grid or {}) if method.search else ():
                if not Grid.around(identity, ranges).warps:
                    raise InputError("no point of the grid is an increasing warp. Check its range.")
        except (InputError, TypeError, ValueError) as error:
            raise InputError(f"methods.{name}: {error}") from error


def _facts(lab: Lab, benches: Mapping[Setup, Bench]) -> dict[str, str]:
    facts = {}
    for setup, bench in benches.items():
        training = bench.training
        model = training.baseline[ANY_GENDER].aligner.model
        suffix = f" ({setup.features}, training share {setup.train_fraction:g})" if len(benches) > 1 else ""
        facts[f"Front end{suffix}"] = str(training.front_end)
        facts[f"Model{suffix}"] = (
            f"{lab.settings.model.kind}s, {model.tying.pdf_count:,} states, {len(model.mixtures.weights):,} Gaussians, "
            f"from {counted(len(training.utterances), 'utterance')} "
            f"by {counted(len(by_speaker(training.utterances)), 'speaker')}"
        )
    return facts


def _marks(lab: Lab, bench: Bench) -> tuple[str, ...]:
    cmn = lab.settings.features.cmn
    marks = [
        "No mean normalization."
        if cmn == "off"
        else f"Mean normalization by {cmn}, over {lab.settings.features.cmn_frames} frames."
    ]
    if bench.uses_folds:
        marks.append("Decoder weights were chosen on the other fold's speakers.")
    if lab.corpus.language.closed:
        marks.append("Closed language model: its text includes the test prompts.")
    return tuple(marks)
