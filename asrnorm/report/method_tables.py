"""The columns of a paper's tables that have a row for each method, and are not laid out by condition."""

import re
from collections.abc import Mapping, Sequence

import pandas as pd

from asrnorm.report.cells import BLANK, cell, cells, intervals, per_draw, span
from asrnorm.report.labels import parameter_label
from asrnorm.report.record import WARP_COLUMNS

Rows = Mapping[str, pd.DataFrame]  # each method's rows of one of the record's tables
Columns = dict[str, list[str]]

_MEASURED_OR_OF_A_REGION = re.compile(r".*_(hz|\d)")
_EVALUATIONS = "Evaluations: how often the criterion was computed for one warp; for a grid, its increasing warps."


def error_columns(speakers: Rows, warps: Rows, chosen: Sequence[str]) -> tuple[Columns, list[str]]:
    """Each chosen speaker's errors and WER (Dognin 2003, Tables 1 and 2), and the footnotes."""
    columns, words = {}, []
    for name in chosen:
        own = pd.concat(rows.set_index("speaker").reindex([name]) for rows in speakers.values())
        columns[f"{name} errors"] = per_draw(own, "errors")
        columns[f"{name} WER %"] = cells(own["wer"], ".2f")
        words.append(f"{name} {cell((own['words'] / own['draws'] / own['repeats']).max())}")
    return columns | _evaluations(warps, chosen), [f"Words in the references: {', '.join(words)}.", _EVALUATIONS]


def parameter_columns(warps: Rows, chosen: Sequence[str]) -> tuple[Columns, list[str]]:
    """The parameters that each method picked for each chosen speaker (Table 3), and the footnotes."""
    every = pd.concat(warps.values())
    every = every[every["speaker"].isin(chosen)]
    names = [
        name
        for name in every.columns
        if (name == "alpha" or name not in (*WARP_COLUMNS, "estimated", "repeat"))
        and not _MEASURED_OR_OF_A_REGION.fullmatch(name)
        and pd.api.types.is_numeric_dtype(every[name])
        and every[name].notna().any()
    ]
    columns = {
        f"{speaker} {parameter_label(name)}": cells(
            (rows.loc[rows["speaker"] == speaker, name].median() for rows in warps.values()), ".4f"
        )
        for speaker in chosen
        for name in names
    }
    notes = [_EVALUATIONS]
    if every.duplicated(["method", "speaker"]).any():
        notes.append("A speaker with several warps has their median.")
    if every[names].groupby(every["method"]).count().eq(0).any(axis=None):
        notes.append("A family without an α has its factor at 1,500 Hz there.")
    return columns | _evaluations(warps, chosen), notes


def time_columns(results: Rows) -> tuple[Columns, list[str]]:
    """What stands beside the WER where methods are compared by their cost, and the footnotes."""
    rows = pd.concat(results.values())
    columns = {"95% interval": intervals(rows), "Seconds": cells(rows["seconds"], ".2f")}
    return columns, [
        "Seconds: wall time for the method's warps and decoding, timed once. Results from the cache keep their time."
    ]


def _evaluations(warps: Rows, chosen: Sequence[str]) -> Columns:
    texts = []
    for rows in warps.values():
        counts = rows.loc[rows["speaker"].isin(chosen) & (rows["evaluations"] > 0), "evaluations"]
        low, high = counts.min(), counts.max()
        texts.append(BLANK if counts.empty else cell(low) if low == high else span(low, high, ".0f"))
    return {"Evaluations": texts}
