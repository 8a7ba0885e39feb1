"""Decode speechocean's children at the default beam and at twice that, on one core."""

import argparse
import time
from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any

from recording import RESULTS, keep, processor
from rich.console import Console

from asrnorm.corpus.checks import describe
from asrnorm.evaluate.word_errors import count_errors
from asrnorm.features.frontend import FrontEnd
from asrnorm.pipeline.lab import Lab, by_speaker
from asrnorm.pipeline.language import build_vocabulary
from asrnorm.pipeline.launch import launch
from asrnorm.pipeline.panel import Panel
from asrnorm.pipeline.run import open_lab
from asrnorm.pipeline.settings import Settings
from asrnorm.pipeline.training import Training
from asrnorm.pipeline.weights import WeightSearch
from asrnorm.report.cells import Table, cells

COMMAND = "python experiments/benchmarks/decoding_speed.py --speechocean DIR"


def decode(lab: Lab) -> tuple[float, float]:
    """The word error rate, and the processor's seconds for each second of audio."""
    corpus, settings = lab.corpus, lab.settings
    front_end = FrontEnd(settings.features, sample_rate=lab.sample_rate)
    training = Training(lab, front_end, corpus.train, build_vocabulary(lab))
    weights = (WeightSearch.for_language(corpus.language, settings.decode).default,)
    Panel("one utterance", training, by_speaker(corpus.test[:1])).first_pass(weights)  # trains and compiles
    started = time.process_time()
    words = Panel("test", training, by_speaker(corpus.test)).first_pass(weights)
    seconds, size = time.process_time() - started, describe(corpus)[-1]
    errors = sum(count_errors(corpus.transcripts[name], said or ()).errors for name, (said,) in words.items())
    return 100 * errors / size.words, seconds / (3600 * size.hours)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--speechocean", type=Path, required=True)
    parser.add_argument("--out", type=Path, default=RESULTS)
    options = parser.parse_args()

    def job(settings: Settings, config: Mapping[str, Any]) -> None:
        default, rows = settings.decode, []
        for search in (default, replace(default, beam=2 * default.beam, max_active=2 * default.max_active)):
            with open_lab(replace(settings, decode=search), Console(stderr=True)) as lab:
                rows.append((search.beam, search.max_active, *decode(lab)))
        styles = {"Beam": ".0f", "Most tokens": ".0f", "WER %": ".2f", "Share of real time": ".3f"}
        columns = {name: cells([row[i] for row in rows], style) for i, (name, style) in enumerate(styles.items())}
        notes = (
            "Triphones, no warp, default weights, and a closed bigram of 2,604 words.",
            f"Processor time on one core ({processor()}) for reading, features, scoring and search.",
            f"Command: {COMMAND}",
        )
        keep(Table("Decoding speechocean's test children", columns, notes), options.out / "decoding_speed.md")

    launch(job, ["corpus=speechocean", f"corpus.root={options.speechocean}", "model=triphone", "jobs=1"])


if __name__ == "__main__":
    main()
