"""Decode speechocean's children at the default beam and at twice that, on one core."""

import time
from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

from recording import hardware, keep, read_options
from rich.console import Console

from asrnorm.asr import passes
from asrnorm.asr.speaker_set import SpeakerSet
from asrnorm.asr.training import train_baseline
from asrnorm.config.launch import launch
from asrnorm.config.settings import Settings
from asrnorm.corpus.data import Utterance
from asrnorm.corpus.sizes import describe
from asrnorm.evaluate.word_errors import count_errors
from asrnorm.experiment.conditions import Setup
from asrnorm.experiment.context import RunContext, start_run
from asrnorm.experiment.language import build_vocabulary
from asrnorm.experiment.split import prepare_training
from asrnorm.experiment.weights import WeightSearch
from asrnorm.report.cells import Table, cells

COMMAND = "python experiments/benchmarks/decoding_speed.py --speechocean DIR"


def decode(context: RunContext) -> tuple[float, float]:
    """The word error rate, and the processor's seconds for each second of audio."""
    corpus, settings = context.corpus, context.settings
    baseline = train_baseline(prepare_training(context, Setup("mfcc", 1.0), build_vocabulary(context)))
    weights = WeightSearch.for_language(corpus.language, settings.decode).default

    def words_of(utterances: Sequence[Utterance]) -> passes.Hypotheses:
        speakers = SpeakerSet.of("test", context.workers, utterances)
        return passes.decode("no warp", baseline, speakers, [({}, (weights,))])[0]

    words_of(corpus.test[:1])  # loads the kernels
    started = time.process_time()
    words = words_of(corpus.test)
    seconds, size = time.process_time() - started, describe(corpus)[-1]
    errors = sum(count_errors(corpus.transcripts[name], said or ()).errors for name, (said,) in words.items())
    return 100 * errors / size.words, seconds / (3600 * size.hours)


def main() -> None:
    options = read_options(__doc__, "speechocean")

    def job(settings: Settings, config: Mapping[str, Any]) -> None:
        default, rows = settings.decode, []
        for search in (default, replace(default, beam=2 * default.beam, max_active=2 * default.max_active)):
            with start_run(replace(settings, decode=search), Console(stderr=True)) as context:
                rows.append((search.beam, search.max_active, *decode(context)))
        styles = {"Beam": ".0f", "Most tokens": ".0f", "WER %": ".2f", "Share of real time": ".3f"}
        columns = {name: cells([row[i] for row in rows], style) for i, (name, style) in enumerate(styles.items())}
        notes = (
            "Triphones, no warp, default weights, and a closed bigram of 2,604 words.",
            f"Processor time on one core ({hardware()}) for reading, features, scoring and search.",
            f"Command: {COMMAND}",
        )
        keep(Table("Decoding speechocean's test children", columns, notes), options.out / "decoding_speed.md")

    launch(job, ["corpus=speechocean", f"corpus.root={options.speechocean}", "model=triphone", "jobs=1"])


if __name__ == "__main__":
    main()
