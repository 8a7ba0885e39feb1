"""How near ls-ml comes to the known warps of the synthetic corpus's test speakers."""

from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np
import pandas as pd
from kept import RESULTS, write

from asrnorm.cli import main as asrnorm
from asrnorm.corpus.synthetic.generate import generate
from asrnorm.report.cells import Table, cells
from asrnorm.report.markup import markdown

SEEDS = (0, 1, 2)
TOLERANCE = 0.02
SETTINGS = "methods=ls-ml grids.linear=[0.66,1.2,0.01] corpus.test.group=[men,women,children] decode.word_penalty=40"
VARIANTS = ("features=mfcc", "features=plp", "methods.ls-ml.jacobian=0.1", "methods.ls-ml.jacobian=0.5")


def errors(folder: Path, variant: str, seed: int) -> pd.DataFrame:
    if asrnorm([*SETTINGS.split(), variant, f"seed={seed}", f"out={folder}/out", f"cache={folder}"]):
        raise SystemExit(1)
    corpus = generate(folder / "corpora/synthetic", seed=seed)
    groups = {speaker.id: speaker.group for speaker in corpus.speakers}
    trained = {each.speaker for each in corpus.utterances["train"] if groups[each.speaker] == "men"}
    reference = np.mean([corpus.voices[name].scale for name in sorted(trained)])
    warps = pd.read_csv(folder / "out/warps.csv")
    truth = [reference / corpus.voices[name].scale for name in warps["speaker"]]
    return warps.assign(variant=variant, group=warps["speaker"].map(groups), error=warps["alpha"] - truth)


def main() -> None:
    with TemporaryDirectory() as folder:
        found = pd.concat(errors(Path(folder), variant, seed) for variant in VARIANTS for seed in SEEDS)
    groups = found.groupby(["variant", "group"], sort=False)["error"]
    columns = {
        "Speakers": [f"{variant}, {group}" for variant, group in groups.size().index],
        "Number": cells(groups.size()),
        "Mean error": cells(groups.mean(), "+.3f"),
        "Median size": cells(groups.agg(lambda each: each.abs().median()), ".3f"),
        f"Within {TOLERANCE}": cells(groups.agg(lambda each: (each.abs() <= TOLERANCE).sum())),
    }
    notes = (
        f"Synthetic speech, seeds {SEEDS}, with a model of the men.",
        "Command: python experiments/scale_recovery.py",
    )
    write(RESULTS / "scale_recovery", markdown(Table("Estimated minus true warp factor", columns, notes)))


if __name__ == "__main__":
    main()
