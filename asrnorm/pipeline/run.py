"""A whole run, from the settings to its record."""

import errno
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass

from rich.console import Console

from asrnorm.corpus.checks import check_corpus
from asrnorm.corpus.fingerprint import fingerprint
from asrnorm.corpus.load import load_corpus
from asrnorm.corpus.resonances import read_resonances
from asrnorm.corpus.selection import by_speaker, speakers_of
from asrnorm.corpus.sizes import commonest_rate
from asrnorm.errors import InputError
from asrnorm.features.frontend import FrontEnd
from asrnorm.hmm.libraries.choose import make_engine
from asrnorm.hmm.model import AcousticModel
from asrnorm.normalize.grid import Grid, parameter_ranges
from asrnorm.normalize.measuring import Meter
from asrnorm.pipeline.cache import Cache
from asrnorm.pipeline.conditions import EnrollWords, Setup, Use, make_plan, resolved_paper
from asrnorm.pipeline.illustrations import illustrated_spectrum
from asrnorm.pipeline.lab import Lab
from asrnorm.pipeline.language import Vocabulary, build_vocabulary, describe_fit
from asrnorm.pipeline.records import TAKEN_COLUMNS, Rows, rows_of, tabulate
from asrnorm.pipeline.settings import Settings
from asrnorm.pipeline.shelf import Shelf
from asrnorm.pipeline.stored import StoredSystem
from asrnorm.pipeline.system import ANY_GENDER
from asrnorm.pipeline.trials import Bench
from asrnorm.pipeline.voices import voice_record
from asrnorm.pipeline.workers import start_workers
from asrnorm.report.record import RunRecord
from asrnorm.wording import counted, first_errors, listed

_CHOSEN_SPEAKERS = 2


@dataclass(frozen=True, eq=False)
class Outcome:
    record: RunRecord
    rows: Rows
    systems: Sequence[StoredSystem]
    models: Mapping[str, AcousticModel]  # by the name of the file
    vocabulary: Vocabulary
    sample_rate: int
    fingerprint: str


def run(settings: Settings, console: Console) -> Outcome:
    """Progress, assumptions and warnings go to the console."""
    with _room_in_cache(), open_lab(settings, console) as lab:
        corpus, vocabulary, paper = lab.corpus, build_vocabulary(lab), resolved_paper(settings)
        language = describe_fit(lab, vocabulary)
        console.print(f"Language: {language}.", markup=False)
        tested, plan = speakers_of(corpus.test), make_plan(settings)
        chosen = paper.chosen_speakers(tested) if paper else tested[:_CHOSEN_SPEAKERS]
        benches: dict[Setup, Bench] = {}
        rows: Rows = defaultdict(list)
        shelf = Shelf(one_baseline=len(plan) == 1)
        for setup, uses in plan.items():
            benches[setup] = bench = Bench(lab, setup, vocabulary)
            for use, sizes in uses.items():
                speakers = chosen if paper and paper.only_for_chosen(use.method) else None
                found = _tried(lab, bench, use, sizes, speakers=speakers, chosen=chosen)
                shelf.add(bench, setup, use, found["weights"])
                for table, own in found.items():
                    rows[table] += own
        first = next(iter(benches.values()))
        measures = any(method.measure for method in settings.methods.values())
        record = RunRecord(
            corpus=corpus.name,
            synthetic=corpus.synthetic,
            voices=voice_record(first) if measures else None,
            notes=tuple(lab.notes),
            facts=_facts(lab, benches) | {"Language": language, "Decoder weights": first.weights_source},
            marks=_marks(lab, first),
            paper=paper,
            spectrum=illustrated_spectrum(lab),
            **tabulate(lab, rows),
        )
        return Outcome(record, rows, shelf.systems, shelf.models, vocabulary, lab.sample_rate, lab.fingerprint)


def _tried(
    lab: Lab, bench: Bench, use: Use, sizes: Sequence[EnrollWords], *, speakers: list[str] | None, chosen: list[str]
) -> Rows:
    draws = bench.draws(use, sizes)
    inputs = (bench.key, lab.meter, use, lab.settings.methods[use.method], list(draws.items()), speakers, chosen)
    return lab.cache.value(inputs, Rows, lambda: rows_of(lab, bench.trials(use, draws, speakers), chosen))


@contextmanager
def open_lab(settings: Settings, console: Console) -> Iterator[Lab]:
    """Load the corpus and check it and the methods, before any long work."""
    cache = Cache.at(settings.cache)
    make_engine(settings.engine)  # refuses one that is not installed
    measured, encoding = settings.resonances, settings.corpus.encoding
    given_hz = read_resonances(measured.expanduser(), encoding=encoding) if measured else {}
    corpus = load_corpus(settings.corpus, data_dir=cache.corpora, seed=settings.seed)
    problems = check_corpus(corpus, sample_rate=settings.features.sample_rate)
    if errors := [problem.message for problem in problems if problem.severity == "error"]:
        raise InputError(first_errors(errors))
    sample_rate = settings.features.sample_rate or commonest_rate(corpus.train)
    _check_methods(settings, FrontEnd(settings.features, sample_rate=sample_rate))
    content = fingerprint(corpus.utterances, corpus.transcripts)
    with start_workers(settings, console) as workers:
        lab = Lab(settings, corpus, content, sample_rate, Meter(settings.voice, given_hz), cache, workers)
        for sentence in (*corpus.notes, *(problem.message for problem in problems)):
            lab.note(sentence)
        if settings.resonances and (missing := [name for name in corpus.speakers if name not in given_hz]):
            lab.note(f"{settings.resonances.name} has no row for these speakers, who are measured: {listed(missing)}.")
        yield lab


@contextmanager
def _room_in_cache() -> Iterator[None]:
    try:
        yield
    except OSError as error:
        # NumPy reports a write that fell short with no number.
        if error.errno not in (None, errno.ENOSPC, errno.EDQUOT, errno.EFBIG, errno.EROFS, errno.EACCES):
            raise
        raise InputError(
            f"cache: cannot be written ({error.strerror or error}). Free some space or name another folder. "
            "The stages that are finished are kept."
        ) from error


def _check_methods(settings: Settings, front_end: FrontEnd) -> None:
    for name, method in settings.methods.items():
        try:
            identity = method.family(band=front_end.band)
            if not identity.is_valid():
                raise InputError("the family does not increase even without a warp. Check its settings.")
            if method.warps and not identity.parameters:
                raise InputError("the family has nothing to estimate. Declare a field with asrnorm.warps.parameter.")
            if taken := sorted(TAKEN_COLUMNS.intersection(identity.parameters)):
                raise InputError(f"the parameter {taken[0]} has the name of a column of the run's files. Rename it.")
            for ranges in (method.grid, method.child_grid or {}) if method.search else ():
                parameter_ranges(identity, ranges)
                if method.search == "grid" and not Grid.around(identity, ranges).warps:
                    raise InputError("no point of the grid is an increasing warp. Check its range.")
        except (InputError, TypeError, ValueError) as error:
            raise InputError(f"methods.{name}: {error}") from error


def _facts(lab: Lab, benches: Mapping[Setup, Bench]) -> dict[str, str]:
    facts = {}
    for setup, bench in benches.items():
        training = bench.training
        model = training.models[ANY_GENDER]
        suffix = f" ({setup.features}, training share {setup.train_fraction:g})" if len(benches) > 1 else ""
        facts[f"Front end{suffix}"] = str(training.reader.front_end)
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
    if trained := [name for name, method in lab.settings.methods.items() if method.trains]:
        marks.append(f"With further training, and so not the baseline's model: {listed(trained)}.")
    if pooling := [name for name, method in lab.settings.methods.items() if method.pool]:
        others = "other people's test" if lab.corpus.person_of else "the other test speakers'"
        marks.append(f"With all words, also adapted to {others} audio: {listed(pooling)}.")
    if lab.corpus.person_of:
        marks.append("Each utterance was taken alone, as a speaker of its own.")
    if lab.corpus.language.closed:
        marks.append("Closed language model: its text includes the test prompts.")
    return tuple(marks)
