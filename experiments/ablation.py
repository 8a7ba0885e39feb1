"""What each part of the method `auto` adds, on speakers who are in no task's test split."""

from pathlib import Path
from tempfile import TemporaryDirectory

import pandas as pd
from kept import RESULTS, write
from tasks import corpus_options, run

from asrnorm.report.cells import Table
from asrnorm.report.markup import markdown

VARIANTS = {
    "none": "methods=none",
    "ls-ml": "methods=ls-ml",
    "auto": "methods=auto",
    "auto with the first pass's words": "methods=auto methods.auto.criterion=likelihood",
    "auto without both its own models": "methods=auto methods.auto.own_model=false methods.auto.brief_model=false",
    "auto without MAP adaptation": "methods=auto methods.auto.pool=false",
    "auto without fMLLR and MAP adaptation": "methods=auto methods.auto.fmllr=false methods.auto.pool=false",
    "auto without the model for short utterances": "methods=auto methods.auto.brief_model=false",
}
TRAININGS = 3
WOMEN = "corpus=hillenbrand corpus.test.group=women"


def main() -> None:
    options = corpus_options(__doc__).parse_args()
    tasks = {
        "Vowels, men to women": WOMEN,
        "The same, each word alone": f"{WOMEN} corpus.utterances_alone=true",
    }
    columns = {"Method": list(VARIANTS)}
    for heading, task in tasks.items():
        found = []
        for variant in VARIANTS.values():
            with TemporaryDirectory() as out:
                run(f"{task} {variant} repeats={TRAININGS}", Path(out), options)
                found.append(pd.read_csv(Path(out, "results.csv")).iloc[0])
        words = found[0]["words"] // TRAININGS
        columns[f"{heading} ({words:,} words)"] = [f"{row['wer']:.1f} ({row['wer_sd']:.1f})" for row in found]
    notes = (
        f"Means of {TRAININGS} trainings, with their standard deviations.",
        "auto was developed on these speakers, so its figures here flatter it.",
        "Without the model for short utterances, a word alone gets no MAP adaptation either.",
        "Command: python experiments/ablation.py",
    )
    write(RESULTS / "ablation", markdown(Table("WER % without each part of auto", columns, notes)))


if __name__ == "__main__":
    main()
