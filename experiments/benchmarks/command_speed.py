"""Whole commands, each in a new process and from an empty cache. Run it on an idle machine."""

import re
import resource
import subprocess
import sys
import time
from tempfile import TemporaryDirectory
from typing import NamedTuple

from material import FBANK_NOTE, digits_task, fbank_seconds, read_voices
from recording import Figure, figure_table, hardware, keep, read_options

COMMAND = "python experiments/benchmarks/command_speed.py --speechocean DIR --hillenbrand DIR"
RATE = 8000


class Time(NamedTuple):
    processor_s: float
    elapsed_s: float
    stages: dict[str, float]  # the seconds that the command printed for each

    def profile(self) -> str:
        parts = {**self.stages, "start-up, checks and report": self.elapsed_s - sum(self.stages.values())}
        return "; ".join(f"{title} {time_s:.1f}" for title, time_s in parts.items())


def command(*arguments: str) -> Time:
    def children_s() -> float:
        usage = resource.getrusage(resource.RUSAGE_CHILDREN)
        return usage.ru_utime + usage.ru_stime

    used, started = children_s(), time.perf_counter()
    done = subprocess.run([sys.executable, "-m", "asrnorm", *arguments], capture_output=True, text=True)
    if done.returncode:
        raise SystemExit(done.stderr)
    stages = {title: float(time_s) for time_s, title in re.findall(r"^ *([\d.]+) s  (.+)$", done.stderr, re.MULTILINE)}
    return Time(children_s() - used, time.perf_counter() - started, stages)


def run(*arguments: str, jobs: int = 1) -> Time:
    with TemporaryDirectory() as folder:
        return command(*arguments, f"jobs={jobs}", f"out={folder}/out", f"cache={folder}/cache")


def main() -> None:
    options = read_options(__doc__, "speechocean", "hillenbrand")
    digits = ("corpus=speechocean-digits", f"corpus.root={options.speechocean}", f"features.sample_rate={RATE}")
    vowels = ("corpus=hillenbrand", f"corpus.root={options.hillenbrand}")
    # Between them, these compile every kernel that the timed runs use.
    run(*vowels, "methods=[ls-ml,ls-sg2,ls-f3]", "features=plp", "corpus.test.group=girls")
    run(*digits, "model.iterations=1")

    corpus = digits_task(options.speechocean)
    fbank = fbank_seconds(read_voices(corpus, corpus.train + corpus.test, RATE), RATE)
    one, two = (run(*digits, "methods=[none,ls-ml]", jobs=jobs) for jobs in (1, 2))
    alone, paper = (run(*vowels, task).processor_s for task in ("methods=ls-ml", "experiment=wang2009"))
    help_s = min(command("--help").elapsed_s for _ in range(5))
    whole, elapsed = one.processor_s, (two.elapsed_s, one.elapsed_s)
    figures = [
        Figure("speechocean-digits at 8 kHz, none and ls-ml", whole / fbank, "fbanks", (whole, fbank), at_most=4),
        Figure("The same with jobs=2", elapsed[1] / elapsed[0], "times the speed of jobs=1", elapsed, at_least=1.7),
        Figure("wang2009 on hillenbrand", paper / alone, "times a run of ls-ml", (paper, alone), at_most=6),
        Figure("asrnorm --help", help_s, "s", (help_s,), at_most=0.5),
    ]
    notes = (
        f"Start-up and the report are included, and Numba's compiling is not ({hardware()}).",
        "Processor time with jobs=1; elapsed time for jobs=2 and --help. Each run is timed once.",
        f"Seconds of the digits with jobs=1: {one.profile()}.",
        f"With jobs=2: {two.profile()}.",
        FBANK_NOTE,
        f"Command: {COMMAND}",
    )
    keep(figure_table("Whole commands", figures, notes), options.out / "command_speed.md")


if __name__ == "__main__":
    main()
