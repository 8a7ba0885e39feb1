"""Score the formant tracker, and Praat's, against Hillenbrand's measurements."""

import argparse
import re
from collections.abc import Iterator
from pathlib import Path

import numpy as np
import pandas as pd
import parselmouth

from asrnorm.arrays import FloatArray
from asrnorm.corpus.audio.samples import read_audio
from asrnorm.corpus.data import Utterance
from asrnorm.report.cells import Table, cells
from asrnorm.report.markup import markdown
from asrnorm.voice.tracks import Tracks, track_voice

COMMAND = "python experiments/formants.py --hillenbrand DIR"
GROUPS = {"m": "men", "w": "women", "b": "children", "g": "children"}
PRAAT_CEILINGS_HZ = {"men": 5000, "women": 5500, "children": 6000}
SHARES_OF_VOWEL = np.array([0.2, 0.5, 0.8])
TRACKERS = ("asrnorm", "Praat", "asrnorm, 8 kHz")
FORMANTS = ["F1", "F2", "F3"]


def read_rows(path: Path) -> dict[str, FloatArray]:
    """The numbers of each recording in one of the corpus's tables."""
    rows = (line.split() for line in path.read_text().splitlines() if re.match(r"[mwbg]\d\d[a-z]{2} ", line))
    return {name: np.array(numbers, float) for name, *numbers in rows}


def ours_hz(tracks: Tracks, times_s: FloatArray) -> FloatArray:
    """(times, 3). A time that was judged unvoiced is scored too, with the nearest voiced frames' values."""
    if not tracks.voiced.any():
        return np.full((len(times_s), 3), np.nan)
    voiced_s, formants_hz = tracks.times_s[tracks.voiced], tracks.formants_hz[tracks.voiced]
    return np.column_stack([np.interp(times_s, voiced_s, hz) for hz in formants_hz.T])


def praat_hz(samples: FloatArray, times_s: FloatArray, *, ceiling_hz: float) -> FloatArray:
    formants = parselmouth.Sound(samples.astype(float), 16000).to_formant_burg(maximum_formant=ceiling_hz)
    return np.array([[formants.get_value_at_time(n, time_s) for n in (1, 2, 3)] for time_s in times_s])


def score(folder: Path) -> Iterator[dict[str, object]]:
    """A row for each tracker and each measured formant at each time, with the error in per cent."""
    measured, vowels_ms = read_rows(folder / "vowdata.dat"), read_rows(folder / "timedata.dat")
    for path in sorted(folder.rglob("[mwbg][0-9][0-9]??.wav")):
        name, group = path.stem, GROUPS[path.stem[0]]
        tuning = group != "children" and int(name[1:3]) % 2
        speakers = group if group == "children" else f"{group}, {'odd (tuning)' if tuning else 'even'}"
        start_s, end_s = vowels_ms[name][:2] / 1000
        times_s = start_s + SHARES_OF_VOWEL * (end_s - start_s)
        true_hz = measured[name][6:15].reshape(3, 3)
        wide, narrow = (read_audio(Utterance(name, name[:3], path), sample_rate=hz) for hz in (16000, 8000))
        found = (
            ours_hz(track_voice(wide, 16000), times_s),
            praat_hz(wide, times_s, ceiling_hz=PRAAT_CEILINGS_HZ[group]),
            ours_hz(track_voice(narrow, 8000), times_s),
        )
        for tracker, found_hz in zip(TRACKERS, found, strict=True):
            for point in zip(*np.nonzero(true_hz), strict=True):
                error = 100 * abs(found_hz[point] / true_hz[point] - 1)
                yield {
                    "speakers": speakers,
                    "tracker": tracker,
                    "formant": FORMANTS[point[1]],
                    "error": error,
                }


def summarize(errors: pd.DataFrame) -> pd.DataFrame:
    errors = errors.assign(gross=100 * (errors["error"] > 10), missing=errors["error"].isna())
    return errors.groupby(["speakers", "tracker", "formant"], as_index=False).agg(
        points=("error", "size"),
        missing=("missing", "sum"),
        mean_error=("error", "mean"),
        median_error=("error", "median"),
        over_10_percent=("gross", "mean"),
    )


def table(summary: pd.DataFrame) -> Table:
    means = summary.pivot_table("mean_error", "speakers", ["tracker", "formant"])
    columns = {tracker: [" / ".join(cells(row, ".2f")) for row in means[tracker].to_numpy()] for tracker in TRACKERS}
    missing = summary.groupby("tracker")["missing"].sum()
    return Table(
        "Mean absolute error of F1 / F2 / F3, per cent",
        {"Speakers": list(means.index), **columns},
        (
            "Against Hillenbrand's measurements at 20, 50 and 80% of each vowel, at 16 kHz unless stated.",
            f"Praat {parselmouth.PRAAT_VERSION} is told a ceiling for each group. asrnorm is told nothing.",
            f"Points without a value: {'; '.join(f'{name}: {missing[name]}' for name in TRACKERS)}.",
            f"Command: {COMMAND}",
        ),
    )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--hillenbrand", type=Path, required=True, help="holds vowdata.dat and the audio")
    parser.add_argument("--out", type=Path, default=Path(__file__).parents[1] / "results/formants")
    options = parser.parse_args()
    for name in ("vowdata.dat", "timedata.dat"):
        if not (options.hillenbrand / name).is_file():
            parser.error(f"{options.hillenbrand} holds no {name}. Give Hillenbrand's unpacked folder.")

    summary = summarize(pd.DataFrame(score(options.hillenbrand)))
    options.out.mkdir(parents=True, exist_ok=True)
    summary.round(2).to_csv(options.out / "errors.csv", index=False)
    text = markdown(table(summary))
    (options.out / "tables.md").write_text(text, encoding="utf-8")
    print(text)


if __name__ == "__main__":
    main()
