"""Runs that differ in their noise: each method's error rate against the level, and how far its warps move."""

import math
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import pandas as pd

from asrnorm.evaluate.columns import KEY_COLUMNS
from asrnorm.report.cells import SUPERVISED_NOTE, Table, cells
from asrnorm.report.comparison import FINGERPRINT, Run
from asrnorm.report.labels import by_system
from asrnorm.report.noise import NOISE_NOTE, source_label
from asrnorm.report.rate import with_rate_named
from asrnorm.report.storage import write_csv

CLEAN = math.inf  # as a signal-to-noise ratio
# Families have parameters in different units, so their warps are compared at one frequency, amid the second formant.
AT_HZ = 1500.0

_FILE = "noise.csv"
_FIRST_COLUMNS = ("noise_source", "snr_db", "label", "run")
_RESULTS = (*KEY_COLUMNS, "wer", "wer_sd", "ci_low", "ci_high", "rate", "supervised", "estimates", "no_estimate")
_ESTIMATE = ["repeat", "draw", "speaker", "utterance"]


@dataclass(frozen=True, eq=False)
class _Point:
    """A row of one run's results."""

    run: Run
    result: dict[str, object]
    model_hz: "pd.Series[float]"  # by speaker, where the warp takes AT_HZ
    alphas: "pd.Series[float]"  # by estimate


def noise_sweep(runs: Sequence[Run], labels: Sequence[str]) -> pd.DataFrame:
    """A row for each source, label and level, from the cleanest down. It is empty unless some level varies.

    `labels` has one for each row of the runs' results, and tells apart all that differs but the noise.
    """
    if not (sources := dict.fromkeys(run.noise.source for run in runs if run.noise)):
        return pd.DataFrame()
    series: dict[tuple[str, str | None], list[_Point]] = defaultdict(list)
    points = (point for run in runs for point in _points(run))
    for label, point in zip(labels, points, strict=True):
        series[label, point.run.settings.get(FINGERPRINT)].append(point)
    rows = []
    for source in sources:
        for number, ((label, _), own) in enumerate(series.items()):
            if len(by_level := _by_level(own, source)) > 1:
                reference_db = max(by_level)
                rows += [
                    dict(zip(_FIRST_COLUMNS, (source, snr_db, label, point.run.name), strict=True))
                    | {"series": number, **point.result, "reference_snr_db": reference_db}
                    | _shifts(point, by_level[reference_db])
                    for snr_db, point in sorted(by_level.items(), reverse=True)
                ]
    return pd.DataFrame(rows)


def write_sweep(sweep: pd.DataFrame, out: Path) -> None:
    """Where there is none, an earlier sweep's file goes, since it would pass for these runs'."""
    if len(sweep):
        write_csv(sweep.drop(columns="series"), out / _FILE)
    elif (out / _FILE).is_file() and (out / _FILE).read_bytes().startswith(",".join(_FIRST_COLUMNS).encode()):
        (out / _FILE).unlink()


def sweep_tables(sweep: pd.DataFrame, *, setting: str) -> list[Table]:
    """The error rates and, if any method has warps, their shifts."""
    if not len(sweep):
        return []
    tables = [_table(sweep, "wer", f"Word error rate against noise, WER %: {setting}", NOISE_NOTE)]
    if len(warped := sweep.dropna(subset="warp_shift_percent")):
        meaning = (
            f"The mean over speakers of the absolute change in where their warp takes {AT_HZ:,.0f} Hz, from the "
            "row's clean or else quietest run. It is of the first training and draw."
        )
        tables.append(_table(warped, "warp_shift_percent", f"How far noise moves the warps, in %: {setting}", meaning))
    return tables


def level_label(snr_db: float) -> str:
    return "clean" if snr_db == CLEAN else f"{snr_db:g} dB"


def source_labels(sweep: pd.DataFrame) -> dict[str, str]:
    sources = list(sweep["noise_source"].unique())
    alike = len(set(map(source_label, sources))) < len(sources)
    return {source: source_label(source, whole_path=alike) for source in sources}


def _points(run: Run) -> Iterator[_Point]:
    record = run.record
    results = record.results.filter(_RESULTS).assign(corpus=record.corpus, synthetic=record.synthetic)
    tables = zip(by_system(record, record.curves), by_system(record, record.warps), strict=True)
    for (_, result), ((_, curves), (_, warps)) in zip(results.iterrows(), tables, strict=True):
        model_hz = {
            name: np.interp(AT_HZ, own["speaker_hz"], own["model_hz"]) for name, own in curves.groupby("speaker")
        }
        alphas = warps.groupby(_ESTIMATE)["alpha"].mean()
        yield _Point(run, {str(key): value for key, value in result.items()}, pd.Series(model_hz), alphas)


def _by_level(points: Sequence[_Point], source: str) -> dict[float, _Point]:
    """A clean run serves every source. Of runs that are alike, the first counts."""
    found: dict[float, _Point] = {}
    for point in points:
        if (noise := point.run.noise) is None or noise.source == source:
            found.setdefault(noise.snr_db if noise else CLEAN, point)
    return found


def _shifts(point: _Point, reference: _Point) -> dict[str, float]:
    """NaN for a method that has no warps."""
    return {
        "warp_shift_percent": round(100 * (point.model_hz / reference.model_hz - 1).abs().mean(), 3),
        "alpha_shift": round((point.alphas - reference.alphas).abs().mean(), 6),
    }


def _table(sweep: pd.DataFrame, column: str, title: str, note: str) -> Table:
    series, names = ["noise_source", "series", "label"], source_labels(sweep)
    rows = sweep[series].drop_duplicates()
    columns = {"Method": list(rows["label"]), "Noise": [names[source] for source in rows["noise_source"]]}
    for snr_db in sorted(set(sweep["snr_db"]), reverse=True):
        columns[level_label(snr_db)] = cells(
            rows.merge(sweep[sweep["snr_db"] == snr_db], "left", series)[column], ".1f"
        )
    notes = [note, *[SUPERVISED_NOTE] * bool(sweep["supervised"].any())]
    if sweep["synthetic"].any():
        notes.append("Synthetic speech: its figures do not measure real voices.")
    return with_rate_named(Table(title, columns, (*notes,)), sweep)
