"""How far a word error rate moves with the seed alone, which splits the mixtures and draws AN4's dev speakers."""

from pathlib import Path
from tempfile import TemporaryDirectory

import pandas as pd
from kept import RESULTS, write
from tasks import corpus_options, run

from asrnorm.report.cells import Table, cells
from asrnorm.report.markup import markdown

SEEDS = range(4)
TASKS = ("corpus=speechocean-digits methods=ls-ml", "corpus=an4 model=triphone methods=none")


def main() -> None:
    options = corpus_options(__doc__).parse_args()

    def wer(task: str, seed: int) -> float:
        with TemporaryDirectory() as out:
            run(task, Path(out), options, f"seed={seed}")
            return pd.read_csv(Path(out, "results.csv"))["wer"].item()

    columns = {"Run": TASKS} | {f"seed={seed}": cells((wer(task, seed) for task in TASKS), ".1f") for seed in SEEDS}
    write(RESULTS / "seeds", markdown(Table("WER % by seed", columns, ("Command: python experiments/seeds.py",))))


if __name__ == "__main__":
    main()
