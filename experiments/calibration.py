"""How often the paired test finds a difference between real trainings that differ only by seed, or by a known loss."""

from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np
import pandas as pd
from kept import RESULTS, write
from tasks import corpus_options, run

from asrnorm.evaluate.comparisons import Errors, compare
from asrnorm.evaluate.statistics import SIGNIFICANCE
from asrnorm.evaluate.summary import with_errors
from asrnorm.report.cells import Table
from asrnorm.report.markup import markdown
from asrnorm.report.record import read_run

TASKS = (
    "corpus=speechocean-digits methods=none repeats=12",
    "corpus=hillenbrand methods=none repeats=30",
    "corpus=an4 methods=none repeats=20",
)
GROUP_SIZES = (1, 3, 5)
LOSSES = (2, 4)  # in points
DRAWS = 1000


def comparisons(errors: Errors, size: int, loss: float) -> pd.DataFrame:
    """Between two random groups of trainings, of which the first gets a further error on each word by chance."""
    rng, found = np.random.default_rng(0), []
    for _ in range(DRAWS):
        first, second = rng.permutation(errors.counts)[: 2 * size].reshape(2, size, -1)
        first = first + rng.binomial(errors.words.round().astype(int), loss / 100, first.shape)
        found.append(compare(replace(errors, counts=first), replace(errors, counts=second)))
    return pd.DataFrame(found)


def rows(task: str, errors: Errors) -> Iterator[dict[str, str]]:
    for size in GROUP_SIZES:
        equal = comparisons(errors, size, 0)
        row = {
            "Run": task,
            "Trainings a side": str(size),
            "False findings": f"{(equal['p_value'] < SIGNIFICANCE).mean():.1%}",
            "Interval holds 0": f"{((equal['ci_low'] <= 0) & (equal['ci_high'] >= 0)).mean():.1%}",
            "Detectable": f"{equal['detectable'].median():.1f}",
        }
        for loss in LOSSES:
            row[f"Finds {loss} points"] = f"{(comparisons(errors, size, loss)['p_value'] < SIGNIFICANCE).mean():.0%}"
        yield row


def main() -> None:
    options, found = corpus_options(__doc__).parse_args(), []
    for task in TASKS:
        with TemporaryDirectory() as out:
            run(task, Path(out), options)
            found += rows(task, Errors.of(with_errors(read_run(Path(out)).hypotheses)))
    notes = (
        f"A run's trainings are drawn into two groups {DRAWS:,} times. These are truly equal, so p < {SIGNIFICANCE} "
        "is a false finding. The draws share their trainings, so the shares are less exact than their number suggests.",
        "The last columns show the power. Their loss is simulated: one group's words get further errors at random.",
        "Detectable: the median of what comparisons.csv would state, in points.",
        "Command: python experiments/calibration.py",
    )
    table = Table("The paired test on real trainings", {name: [row[name] for row in found] for name in found[0]}, notes)
    write(RESULTS / "calibration", markdown(table))


if __name__ == "__main__":
    main()
