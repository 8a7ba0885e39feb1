"""What all stages of a run share. It stays in the main process."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field

from rich.console import Console

from asrnorm.config.settings import Settings
from asrnorm.corpus.checks import check_corpus
from asrnorm.corpus.data import Corpus
from asrnorm.corpus.fingerprint import corpus_fingerprint
from asrnorm.corpus.load import load_corpus
from asrnorm.corpus.resonances import read_resonances
from asrnorm.corpus.sizes import commonest_rate
from asrnorm.errors import InputError
from asrnorm.experiment.method_checks import check_methods
from asrnorm.features.frontend import FrontEnd
from asrnorm.hmm.libraries.choose import make_engine
from asrnorm.noise.source import NO_LEVEL, NoiseSource
from asrnorm.normalize.meter import VoiceMeter
from asrnorm.runtime.cache import Cache
from asrnorm.runtime.forkserver import start_forkserver
from asrnorm.runtime.workers import Workers, start_workers
from asrnorm.wording import first_errors, listed


@dataclass(frozen=True, eq=False)
class RunContext:
    settings: Settings
    corpus: Corpus
    fingerprint: str  # of the audio and the text of all splits
    sample_rate: int
    noise: NoiseSource
    meter: VoiceMeter
    cache: Cache
    workers: Workers
    notes: dict[str, None] = field(default_factory=dict)  # in order, each once
    printed: set[str] = field(default_factory=set)  # by any repeat or fold
    # The rest is set for each repeat and fold, and so are the settings' seed, the notes and the corpus,
    # which only then carries its noise.
    chosen_speakers: Sequence[str] = ()  # whose searches are kept whole, and whom a paper's table may single out
    repeat: int = 1
    fold: int | None = None  # counted from 1

    @property
    def is_first(self) -> bool:
        return self.repeat == 1 and self.fold in (None, 1)

    def note(self, sentence: str) -> None:
        """Tell the user now, and in the report."""
        self.notes[sentence] = None
        if sentence not in self.printed:
            self.printed.add(sentence)
            self.workers.progress.console.print(sentence, style="yellow", markup=False)


@contextmanager
def start_run(settings: Settings, console: Console) -> Iterator[RunContext]:
    """Load the corpus and check it and the methods, before any long work."""
    cache = Cache.at(settings.cache)
    if settings.runner == "dask" and settings.cluster.is_local:
        start_forkserver()  # it imports while the corpus is read
    make_engine(settings.engine)  # refuses one that is not installed
    measured, encoding = settings.resonances, settings.corpus.encoding
    given_hz = read_resonances(measured.expanduser(), encoding=encoding) if measured else {}
    with cache.explaining_errors():
        corpus = load_corpus(settings.corpus, data_dir=cache.corpora, seed=settings.seed)
        by_gender = settings.model.gender_dependent
        problems = check_corpus(corpus, sample_rate=settings.features.sample_rate, by_gender=by_gender)
        if errors := [problem.message for problem in problems if problem.severity == "error"]:
            raise InputError(first_errors(errors))
        sample_rate = settings.features.sample_rate or commonest_rate(corpus.train)
        warnings = list(check_methods(settings, corpus, FrontEnd(settings.features, sample_rate=sample_rate).band))
        if measured and (missing := [name for name in corpus.speakers if name not in given_hz]):
            warnings.append(f"{measured.name} has no row for these speakers, who are measured: {listed(missing)}.")
        noise = NoiseSource.open(
            settings.noise, settings.features, sample_rate=sample_rate, seed=settings.seed, say=warnings.append
        )
        if settings.noise.source and settings.noise.snr_db is None:
            console.print(NO_LEVEL, style="yellow")  # and no note, so that its files are those of any clean run
        content, meter = corpus_fingerprint(corpus), VoiceMeter(settings.voice, given_hz)
        with start_workers(
            console, jobs=settings.jobs, dask=settings.cluster if settings.runner == "dask" else None
        ) as workers:
            context = RunContext(settings, corpus, content, sample_rate, noise, meter, cache, workers)
            for sentence in (*corpus.notes, *(problem.message for problem in problems), *warnings):
                context.note(sentence)
            yield context
