"""Word errors on dev speakers, against those of the first release.

A study goes into runs/dev. A run that its runs.csv has is not made again.
After a change, delete its rows of the side `new`.
"""

import argparse
from collections.abc import Sequence
from dataclasses import replace
from fnmatch import fnmatch
from pathlib import Path
from tempfile import TemporaryDirectory

import pandas as pd
from benchmarks.command_timing import Code, work_folder
from dev_tasks import FOLDS, Part, an4_parts, sentence_parts, vowel_parts
from kept import ROOT, write
from scipy.stats import ttest_ind

from asrnorm.report.cells import Table, cells
from asrnorm.report.markup import markdown

COMMAND = "python experiments/against_release.py {} --hillenbrand DIR --an4 DIR --speechocean DIR"
RELEASE = "2f12495"
TITLES = {"auto": "auto on dev speakers", "recogniser": "The recogniser on dev speakers"}


def study(name: str, parts: Sequence[Part]) -> list[Part]:
    if name == "auto":
        return [replace(part, settings=f"{part.settings} methods=[none,auto]") for part in parts]
    named = {part.name: part for part in parts}

    def varied(name: str, settings: str, **changes: str) -> Part:
        return replace(named[name], settings=f"{named[name].settings} {settings}", **changes)

    projected = "model=triphone model.lda_mllt=true methods=[none,fmllr]"
    triphones = varied("sentences", "model=triphone methods=none", task="speechocean's dev children, triphones")
    return [
        varied("vowels", "methods=[none,ls-ml]"),
        *(varied(f"an4-{fold}", projected, task="AN4, cross-validated, LDA and MLLT") for fold in range(FOLDS)),
        varied("sentences", "methods=[none,ls-ml]"),
        replace(triphones, name="sentences-triphones"),
    ]


def measure(code: Code, part: Part, seed: int) -> pd.DataFrame:
    with TemporaryDirectory() as folder:
        own = [f"seed={seed}", "jobs=1", f"out={folder}/out", f"cache={work_folder() / f'auto-{code.key}'}"]
        code.time([*part.settings.split(), *own], {})
        results = pd.read_csv(f"{folder}/out/results.csv")[["method", "errors", "words"]]
    return results.assign(task=part.task, part=part.name, seed=seed, side=code.side, commit=code.commit)


def summary(name: str, runs: pd.DataFrame) -> Table:
    """Of the trainings that have all of their task's parts."""
    sums = runs.groupby(["task", "method", "side", "seed"], sort=False)[["errors", "words"]].sum().reset_index()
    sums = sums[sums["words"] == sums.groupby("task")["words"].transform("max")]
    rows = []
    for (task, method), own in sums.groupby(["task", "method"], sort=False):
        old, new = ((100 * own["errors"] / own["words"])[own["side"] == side] for side in ("old", "new"))
        p = ttest_ind(old, new, equal_var=False).pvalue if min(len(old), len(new)) > 2 else None
        rows.append((task, method, own["words"].max(), old.mean(), new.mean(), p, f"{len(old)}, {len(new)}"))
    found = pd.DataFrame(rows, columns=["task", "method", "words", "old", "new", "p", "trainings"])
    ratios = found["new"] / found["old"]
    columns = {
        "Task": list(found["task"]),
        "Method": list(found["method"]),
        "Words": cells(found["words"]),
        f"WER % at {RELEASE}": cells(found["old"], ".1f"),
        "WER %": cells(found["new"], ".1f"),
        "Ratio": cells(ratios, ".2f"),
        **({"p": cells(found["p"], ".3f")} if found["p"].notna().any() else {}),
        "Trainings": list(found["trainings"]),
    }
    means = ", ".join(f"{method} {ratio:.2f}" for method, ratio in ratios.groupby(found["method"]).mean().items())
    notes = (
        f"Means over the trainings of {RELEASE} and of this code, with fixed decoder weights. Mean ratios: {means}.",
        *(["p is of Welch's test over the trainings, and holds for these speakers alone."] * ("p" in columns)),
        f"This code: {', '.join(runs.loc[runs['side'] == 'new', 'commit'].unique())}. Command: {COMMAND.format(name)}",
    )
    return Table(TITLES[name], columns, notes)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("study", choices=list(TITLES))
    for corpus in ("hillenbrand", "an4", "speechocean"):
        parser.add_argument(f"--{corpus}", type=lambda path: Path(path).resolve(), required=True, metavar="DIR")
    parser.add_argument("--parts", nargs="*", default=["*"], help="such as 'an4-*'; with none, only write the table")
    parser.add_argument("--side", choices=["old", "new"])
    parser.add_argument("--trainings", type=int, default=5)
    options = parser.parse_args()
    parts = [*an4_parts(options.an4), *vowel_parts(options.hillenbrand), *sentence_parts(options.speechocean)]
    parts = [part for part in study(options.study, parts) if any(fnmatch(part.name, each) for each in options.parts)]
    (folder := ROOT / "runs" / "dev" / options.study).mkdir(parents=True, exist_ok=True)
    log = folder / "runs.csv"
    done = set(pd.read_csv(log)[["part", "seed", "side"]].itertuples(index=False, name=None)) if log.exists() else ()
    for code in (code for code in (Code.at(RELEASE), Code.here()) if options.side in (None, code.side)):
        for seed in range(options.trainings):
            for part in (part for part in parts if (part.name, seed, code.side) not in done):
                measure(code, part, seed).to_csv(log, mode="a", header=not log.exists(), index=False)
    if (runs := pd.read_csv(log))["side"].nunique() == 2:
        write(folder, markdown(summary(options.study, runs)))


if __name__ == "__main__":
    main()
