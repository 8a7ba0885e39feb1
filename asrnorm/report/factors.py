"""The page of `asrnorm warps`: the distribution of the factors, and each speaker's."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from asrnorm.arrays import FloatArray
from asrnorm.report.canvas import COLOURS, GREY
from asrnorm.report.cells import Table, cells
from asrnorm.report.chart import Axis, Chart, Line
from asrnorm.report.files import pictures
from asrnorm.report.templates import render
from asrnorm.wording import counted

_BIN = 0.02
_MOST_ROWS = 1000


def factors_page(warps: pd.DataFrame, notes: Sequence[str]) -> str:
    """From the rows of warps.csv."""
    alphas = warps.loc[warps["estimated"], "alpha"].to_numpy()
    return render(
        "factors.html.j2",
        corpus=counted(warps["recordings"].sum(), "recording"),
        reference=warps["reference"].iloc[0],
        summary=summary(warps),
        pictures=pictures({"wer": [_histogram(alphas)]}),
        table=factor_table(warps, most=_MOST_ROWS),
        notes=notes,
    )


def summary(warps: pd.DataFrame) -> str:
    alphas = warps.loc[warps["estimated"], "alpha"]
    if len(alphas) == 1:
        return f"One factor: {alphas.iloc[0]:.3f}."
    low, median, high = alphas.quantile([0, 0.5, 1])
    return f"{len(alphas):,} factors from {low:.3f} to {high:.3f}, with a median of {median:.3f}."


def factor_table(warps: pd.DataFrame, *, most: int) -> Table:
    shown = warps.head(most)
    columns = {
        "Speaker": list(shown["speaker"]),
        "Factor": cells(shown["alpha"].where(shown["estimated"]), ".3f"),
        "Recordings": cells(shown["recordings"]),
        "Speech used, s": cells(shown["speech_s"], ".1f"),
    }
    rest = (f"warps.csv holds {counted(len(warps) - most, 'more row')}.",) * (len(warps) > most)
    return Table("Each speaker's factor", columns, rest)


def _histogram(alphas: FloatArray) -> Chart:
    """The bins are centred on round factors, and reach 1 whatever the data."""
    places = np.rint(alphas / _BIN).astype(int)
    first, last = min(places.min(), round(0.9 / _BIN)), max(places.max(), round(1.1 / _BIN))
    counts = np.bincount(places - first, minlength=last - first + 1)
    edges, top = (np.arange(first, last + 2) - 0.5) * _BIN, max(5, 1.1 * counts.max())
    heights = np.c_[np.zeros_like(counts), counts, counts, np.zeros_like(counts)].ravel()
    bars = Line(np.c_[np.c_[edges[:-1], edges[:-1], edges[1:], edges[1:]].ravel(), heights], COLOURS[0], 1.2)
    reference = Line(np.array([[1, 0], [1, top]]), GREY, dashes="3 2")
    return Chart(
        title="Distribution of the warp factors",
        subtitle=f"{counted(len(alphas), 'speaker')}, in bins of {_BIN}",
        x=Axis.between("Warp factor α (lower for a shorter vocal tract)", edges[0], edges[-1]),
        y=Axis.between("Speakers", 0, top),
        marks=[reference, bars],
        legend={"the reference": reference},
    )
