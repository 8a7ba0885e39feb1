"""Warps with no transcripts, and VTLP: their word errors, how well the factors follow the voices, and their speed."""

import argparse
import resource
import subprocess
import sys
from collections.abc import Sequence
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np
import pandas as pd
import soundfile
from benchmarks.recording import in_turns, processor
from kept import RESULTS, keep, write
from scipy.signal import resample_poly
from tasks import run

import asrnorm
from asrnorm.report.cells import Table, cells
from asrnorm.report.markup import markdown

COMMAND = "Command: python experiments/ubm.py --hillenbrand DIR --speechocean DIR"
RUNS = {
    "vowels": "corpus=hillenbrand methods=[none,ls-ml,ls-ubm,vtlp] repeats=5",
    "vowels-after-vtlp": "corpus=hillenbrand methods=[vtlp,ls-ml] methods.ls-ml.vtlp=true repeats=5",
}
GROUPS = {"m": "men", "w": "women", "b": "children", "g": "children"}
FASTER, TOLERANCE, RATE = 1.12, 0.02, 16000


def factor_table(words: Sequence[Path]) -> Table:
    speakers: dict[str, list[Path]] = {}
    for path in words:
        speakers.setdefault(path.name[:3], []).append(path)
    faster = {
        name: [resample_poly(soundfile.read(path)[0], 100, round(100 * FASTER)) for path in own]
        for name, own in speakers.items()
    }
    with TemporaryDirectory() as folder:
        alphas = asrnorm.find_warps(speakers, out=folder).set_index("speaker")["alpha"]
        played = asrnorm.find_warps(faster, sample_rate=RATE, reference=folder).set_index("speaker")["alpha"]
    group = alphas.index.str[0].map(GROUPS)
    misses = (played - alphas / FASTER).abs().groupby(group)
    below = alphas[group == "women"].to_numpy()[:, None] < alphas[group == "men"].to_numpy()
    columns = {
        "Speakers": list(misses.size().index),
        "Number": cells(misses.size()),
        "Median factor": cells(alphas.groupby(group).median(), ".3f"),
        "Faster: median miss": cells(misses.median(), ".3f"),
        "Largest miss": cells(misses.max(), ".3f"),
        f"Within {TOLERANCE}": cells(misses.agg(lambda each: (each <= TOLERANCE).sum())),
    }
    notes = (
        "All of Hillenbrand's speakers are their own reference, with no label but the speaker.",
        f"A woman's factor is below a man's in {below.mean():.1%} of {below.size:,} pairs.",
        f"A miss is how far audio played {FASTER - 1:.0%} faster is from its speaker's factor divided by {FASTER}.",
    )
    return Table("Warp factors from audio alone", columns, notes)


def speed_table(words: Sequence[Path], sentences: Sequence[Path]) -> Table:
    hour = sentences[: np.searchsorted(np.cumsum([soundfile.info(path).duration for path in sentences]), 3600) + 1]
    cases = {
        "speechocean's sentences, by speaker": {path: path.parent.name for path in hour},
        "The same, each file alone": {path: path.stem for path in hour},
        "Hillenbrand's words, by speaker": {path: path.name[:3] for path in words},
    }
    columns = {
        "Recordings": list(cases),
        "Minutes": cells(sum(soundfile.info(path).duration for path in each) / 60 for each in cases.values()),
        "Files": cells(map(len, cases.values())),
        "Speakers": cells(len(set(each.values())) for each in cases.values()),
        "Seconds": cells((in_turns(lambda each=each: command_s(each), tries=2)[0] for each in cases.values()), ".1f"),
    }
    note = f"Processor time of the whole command with --jobs 1, the better of two tries, on {processor()}."
    return Table("Speed of asrnorm warps", columns, (note, COMMAND))


def command_s(speaker_of: dict[Path, str]) -> float:
    with TemporaryDirectory() as folder:
        pd.Series(speaker_of, name="speaker").to_csv(manifest := f"{folder}/all.csv", index_label="audio")
        before = sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2])
        command = [sys.executable, "-m", "asrnorm", "warps", manifest, "--jobs=1", f"--out={folder}/out"]
        subprocess.run(command, check=True, capture_output=True)
        return sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2]) - before


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    for corpus in ("hillenbrand", "speechocean"):
        parser.add_argument(f"--{corpus}", type=Path, required=True, help="its unpacked folder")
    parser.set_defaults(jobs=1)
    options = parser.parse_args()
    words = sorted(options.hillenbrand.absolute().rglob("[mwbg][0-9][0-9]??.wav"))
    sentences = sorted(options.speechocean.absolute().rglob("*.WAV"))
    if not (words and sentences):
        parser.error("a folder holds none of its corpus's audio")
    for name, command in RUNS.items():
        with TemporaryDirectory() as out:
            run(command, Path(out), options)
            keep(Path(out), command.split(), RESULTS / "ubm" / name)
    write(RESULTS / "ubm", markdown(factor_table(words)), markdown(speed_table(words, sentences)))


if __name__ == "__main__":
    main()
