"""How much of the band-pass grid's gain in likelihood Nelder-Mead finds, for each of Hillenbrand's speakers."""

import argparse
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import numpy as np
from kept import RESULTS, write
from rich.console import Console

from asrnorm.asr.training import train_baseline
from asrnorm.config.launch import launch
from asrnorm.config.settings import Settings
from asrnorm.experiment.conditions import Setup, Variant
from asrnorm.experiment.context import RunContext, start_run
from asrnorm.experiment.language import build_vocabulary
from asrnorm.experiment.split import Split, first_pass_on, prepare_training, train_method
from asrnorm.hmm.decoder import Weights
from asrnorm.normalize.curve import ObjectiveCurve
from asrnorm.normalize.enrolment import Enrolment
from asrnorm.normalize.two_pass import run_steps
from asrnorm.report.cells import Table, cell
from asrnorm.report.markup import markdown

ENOUGH = 0.95


def curves(context: RunContext, test: Split, name: str) -> list[ObjectiveCurve]:
    system, _ = train_method(context, test, Variant(name, "plain"))
    (estimates,) = run_steps(system, test.first.attached_to(test.speakers), [Enrolment()])
    return [only.curve for (only,) in estimates.values()]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--hillenbrand", type=Path, help="its folder; otherwise it is downloaded")
    parser.add_argument("--group", default="children")
    options = parser.parse_args()

    def job(settings: Settings, config: Mapping[str, Any]) -> None:
        with start_run(settings, Console(stderr=True)) as context:
            training = prepare_training(context, Setup("mfcc", 1.0), build_vocabulary(context))
            test = first_pass_on("test", context, training, train_baseline(training), (Weights(1.0, 0.0),))
            grids, paths = curves(context, test, "bpt-ml"), curves(context, test, "bpt-nm-1best")
        unwarped = np.array([path.log_likelihoods[0] for path in paths])  # the simplex starts at the identity
        by_grid, by_simplex = (np.array([each.log_likelihoods.max() for each in own]) for own in (grids, paths))
        shares = (by_simplex - unwarped) / (by_grid - unwarped)
        columns = {
            "Speakers": [f"{len(shares)} {options.group}"],
            "Grid points": [f"{len(grids[0].warps):,}"],
            "Evaluations": [str(max(len(path.warps) for path in paths))],
            f"Speakers at {ENOUGH:.0%} or more": [str((shares >= ENOUGH).sum())],
            "Median share": [cell(np.median(shares), ".1%")],
            "Least share": [cell(shares.min(), ".1%")],
        }
        notes = ("A men's model of Hillenbrand's words.", "Command: python experiments/simplex.py")
        title = "Nelder-Mead's share of the grid's gain in log-likelihood"
        write(RESULTS / "simplex", markdown(Table(title, columns, notes)))

    corpus = ["corpus=hillenbrand", f"corpus.root={options.hillenbrand or 'null'}"]
    methods = ["methods=[bpt-ml,bpt-nm-1best]", "grids.coarse_to_fine=false"]
    launch(job, [*corpus, f"corpus.test.group={options.group}", *methods])


if __name__ == "__main__":
    main()
