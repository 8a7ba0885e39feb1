"""A sweep over noise as figures: for each source, the error rates and the warps' shifts against the level."""

from collections.abc import Mapping

import numpy as np
import pandas as pd

from asrnorm.evaluate.columns import BASELINE
from asrnorm.report.canvas import GREY
from asrnorm.report.chart import Axis, Chart, Dots, Line
from asrnorm.report.figures import DASHED, line_looks
from asrnorm.report.labels import legend
from asrnorm.report.noise_sweep import AT_HZ, CLEAN, level_label, source_labels
from asrnorm.report.rate import rate_named

_FIGURES = {  # by column: the title, and the axis
    "wer": ("Word error rate", "WER (%)"),
    "warp_shift_percent": ("Shift of the warps", f"Mean shift at {AT_HZ:,.0f} Hz (%)"),
}


def noise_panels(sweep: pd.DataFrame, *, setting: str) -> list[Chart]:
    """A method looks the same in every panel, and the panels of one kind share their scale."""
    if not len(sweep):
        return []
    baselines, methods = (sweep.loc[(sweep["method"] == BASELINE) == b, "series"].unique() for b in (True, False))
    looks = line_looks([*methods, *baselines])
    looks.update(dict.fromkeys(baselines[:1], (GREY, DASHED)))
    return [
        _panel(rows, column, looks, top=sweep[column].max(), noise=name, setting=setting)
        for source, name in source_labels(sweep).items()
        for column in _FIGURES
        if len(rows := sweep[sweep["noise_source"] == source].dropna(subset=column))
    ]


def _panel(
    rows: pd.DataFrame, column: str, looks: Mapping[int, tuple[str, str]], *, top: float, noise: str, setting: str
) -> Chart:
    levels = sorted(set(rows["snr_db"]))
    noisy = [level for level in levels if level != CLEAN]
    # Clean speech has no place on a scale of dB, so it stands one step before the quietest noise.
    step = float(np.diff(noisy).mean()) if noisy[1:] else 10
    places = {level: min(level, max(noisy, default=0) + step) for level in levels}
    ticks = {place: level_label(level).removesuffix(" dB").replace("-", "−") for level, place in places.items()}
    lines, dots = [], []
    for _, own in rows.groupby("series", sort=False):
        colour, dashes = looks[own["series"].iloc[0]]
        points = np.c_[own["snr_db"].map(places), own[column]]
        lines.append((own["label"].iloc[0], Line(points, colour, dashes=dashes)))
        dots.append(Dots(points, colour))
    title, label = (rate_named(text, rows) for text in _FIGURES[column])
    return Chart(
        title=f"{title} in {noise}",
        subtitle=setting + legend(supervised=bool(rows["supervised"].any())),
        x=Axis("Signal-to-noise ratio (dB)", max(ticks) + 0.3 * step, min(ticks) - 0.3 * step, ticks),
        y=Axis.between(label, 0, 1.08 * max(top, 1), grid=True),
        marks=[*(line for _, line in lines), *dots],
        legend=dict(lines),
    )
