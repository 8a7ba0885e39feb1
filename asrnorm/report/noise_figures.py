"""A sweep over noise as figures: for each source, the error rates and the warps' shifts against the level."""

from collections.abc import Mapping
from functools import partial
from itertools import cycle

import numpy as np
import pandas as pd
from matplotlib.axes import Axes

from asrnorm.evaluate.columns import BASELINE
from asrnorm.report.canvas import COLOURS, COLUMN_WIDTH_IN, GREY, Panel
from asrnorm.report.labels import legend
from asrnorm.report.noise_sweep import AT_HZ, CLEAN, level_label, source_labels
from asrnorm.report.rate import rate_named

_FIGURES = {  # by column: the title, and the axis
    "wer": ("Word error rate", "WER (%)"),
    "warp_shift_percent": ("Shift of the warps", f"Mean absolute shift at {AT_HZ:,.0f} Hz (%)"),
}
_LETTER_IN, _LINE_IN = 0.068, 0.17  # of the legend


def noise_panels(sweep: pd.DataFrame, *, setting: str) -> list[Panel]:
    """A method looks the same in every panel, and the panels of one kind share their scale."""
    if not len(sweep):
        return []
    first = sweep.drop_duplicates("series")
    colours, markers = cycle([*COLOURS, "black"]), cycle("os^Dv")
    looks = {
        series: (GREY if method == BASELINE else next(colours), next(markers))
        for series, method in zip(first["series"], first["method"], strict=True)
    }
    right_in = 0.5 + _LETTER_IN * max(map(len, first["label"]))
    return [
        Panel(
            draw=partial(_draw, rows=rows, column=column, looks=looks, top=sweep[column].max()),
            title=f"{rate_named(title, rows)} in {name}",
            subtitle=setting + legend(supervised=bool(rows["supervised"].any())),
            width_in=COLUMN_WIDTH_IN - 0.3 + right_in,
            height_in=max(2.8, 0.9 + _LINE_IN * len(first)),
            right_in=right_in,
        )
        for source, name in source_labels(sweep).items()
        for column, (title, _) in _FIGURES.items()
        if len(rows := sweep[sweep["noise_source"] == source].dropna(subset=column))
    ]


def _draw(axes: Axes, *, rows: pd.DataFrame, column: str, looks: Mapping[int, tuple[str, str]], top: float) -> None:
    noisy = sorted(set(rows["snr_db"]) - {CLEAN})
    # Clean speech has no place on a scale of dB, so it stands one step before the quietest noise.
    clean_at = noisy[-1] + (np.diff(noisy).mean() if noisy[1:] else 10)
    lines, labels = [], []
    for _, own in rows.groupby("series", sort=False):
        colour, marker = looks[own["series"].iloc[0]]
        places = own["snr_db"].clip(upper=clean_at)
        lines += axes.plot(places, own[column], color=colour, marker=marker, markersize=3.5, linewidth=1, clip_on=False)
        labels.append(own["label"].iloc[0])
    axes.legend(lines, labels, loc="upper left", bbox_to_anchor=(1, 1), borderaxespad=0.2)
    levels = sorted(set(rows["snr_db"]))
    axes.set_xticks(np.minimum(levels, clean_at), [level_label(each).removesuffix(" dB") for each in levels])
    axes.invert_xaxis()
    axes.set(ylim=(0, 1.08 * max(top, 1)), xlabel="Signal-to-noise ratio (dB)")
    axes.set_ylabel(rate_named(_FIGURES[column][1], rows))
    axes.grid(axis="y", color="#e8e8e8", linewidth=0.6)
