"""Whether the mean of several trainings moves with the processor's rounding, or with tuning the decoder's weights."""

import argparse
import os
import subprocess
import sys
from collections.abc import Sequence
from pathlib import Path
from tempfile import TemporaryDirectory

from kept import RESULTS, write
from tasks import NARROW_BEAM, arguments, corpus_options

from asrnorm.evaluate.comparisons import compare
from asrnorm.report.cells import Table, p_cell
from asrnorm.report.markup import markdown
from asrnorm.report.pairs import entries
from asrnorm.report.record import RunRecord, read_run

AN4 = "corpus=an4 model=triphone methods=none repeats=5"
KERNELS = ("Haswell", "Sandybridge")
NGRAM_DEFAULTS = "decode.lm_weight=16 decode.word_penalty=0"
DEFAULT_WEIGHTS = {
    "corpus=speechocean-digits methods=[none,ls-ml,auto] repeats=5": "decode.word_penalty=40",
    AN4: NGRAM_DEFAULTS,
    f"corpus=speechocean {NARROW_BEAM} methods=none repeats=3": NGRAM_DEFAULTS,
}


def record(command: str, options: argparse.Namespace, *, kernel: str | None = None) -> RunRecord:
    """OpenBLAS picks its kernel when it is loaded, and the cache does not know which, so such a run has its own."""
    with TemporaryDirectory() as folder:
        out, own_cache = Path(folder, "run"), [f"cache={folder}/cache"] if kernel else []
        environment = os.environ | ({"OPENBLAS_CORETYPE": kernel} if kernel else {})
        line = [sys.executable, "-m", "asrnorm", *arguments(command, out, options), *own_cache]
        subprocess.run(line, env=environment, check=True)
        return read_run(out)


def table(title: str, sides: Sequence[str], pairs: dict[str, Sequence[RunRecord]], *notes: str) -> Table:
    rows = []
    for command, records in pairs.items():
        for ours, theirs in zip(*map(entries, records), strict=True):
            found, results = compare(ours.errors, theirs.errors), (each.results.iloc[ours.place] for each in records)
            rates = (f"{each['wer']:.1f} (SD {each['wer_sd']:.1f})" for each in results)
            difference = "{difference:+.2f} ({ci_low:+.1f} to {ci_high:+.1f})".format(**found)
            rows.append((command, ours.key["method"], *rates, difference, p_cell(found["p_value"])))
    headings = ("Run", "Method", *sides, "Difference, 95%", "p")
    return Table(title, dict(zip(headings, zip(*rows, strict=True), strict=True)), notes)


def rounding(options: argparse.Namespace) -> Table:
    pairs = {AN4: [record(AN4, options, kernel=each) for each in KERNELS]}
    return table("WER % by OPENBLAS_CORETYPE", KERNELS, pairs, "Command: python experiments/steadiness.py rounding")


def weights(options: argparse.Namespace) -> Table:
    pairs = {task: [record(task, options), record(f"{task} {own}", options)] for task, own in DEFAULT_WEIGHTS.items()}
    notes = ("Hillenbrand's single words have no weights to tune.", "Command: python experiments/steadiness.py weights")
    return table("WER % by the decoder's weights", ("Tuned", "Default"), pairs, *notes)


def main() -> None:
    parser, studies = corpus_options(__doc__), {"rounding": rounding, "weights": weights}
    parser.add_argument("study", choices=studies)
    options = parser.parse_args()
    write(RESULTS / options.study, markdown(studies[options.study](options)))


if __name__ == "__main__":
    main()
