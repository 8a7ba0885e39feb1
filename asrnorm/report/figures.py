"""The figures of any run: word error rates, warp curves, and likelihood against warp."""

from collections.abc import Callable, Mapping
from functools import partial
from itertools import cycle
from typing import Literal

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.lines import Line2D

from asrnorm.arrays import FloatArray
from asrnorm.evaluate.columns import BASELINE, BASELINE_COLUMNS, word_count
from asrnorm.report.canvas import COLOURS, COLUMN_WIDTH_IN, GREY, Panel
from asrnorm.report.cells import cell
from asrnorm.report.labels import (
    method_label,
    representatives,
    speaker_groups,
    subtitle,
    systems,
)
from asrnorm.report.rate import rate_named
from asrnorm.report.record import RunRecord

_Corner = Literal["upper left", "best"]
_GRID = "#e8e8e8"
_LETTER_IN = 0.068  # a generous mean width, since the reader's font is not known


def wer_panel(record: RunRecord) -> Panel:
    found = systems(record)
    signs = {"supervised": any(each.supervised for each in found), "partial": any(each.partial for each in found)}
    labels = [system.label for system in found]
    return wer_chart(record.results, labels, subtitle=subtitle(record, record.results, **signs))


def wer_chart(results: pd.DataFrame, labels: list[str], *, subtitle: str) -> Panel:
    left_in = 0.25 + _LETTER_IN * max(map(len, labels))
    return Panel(
        draw=partial(_draw_wer, results=results, labels=labels),
        title=rate_named("Word error rate with 95% intervals", results),
        subtitle=subtitle,
        width_in=left_in + COLUMN_WIDTH_IN,
        height_in=0.95 + 0.22 * len(labels),
        left_in=left_in,
    )


def enrolment_panels(record: RunRecord) -> list[Panel]:
    """A panel for each front end and way of training under which the number of words varies."""
    baselines, methods = (record.results[(record.results["method"] == BASELINE) == b] for b in (True, False))
    # A method looks the same in every panel. Five markers and seven colours give 35 looks.
    supply = zip(cycle([*COLOURS, "black"]), cycle("os^Dv"))
    looks = dict(zip(methods["method"].unique(), supply, strict=False))
    panels = []
    for _, rows in methods.groupby([*BASELINE_COLUMNS, "training"], sort=False):
        if rows["enroll_words"].nunique() > 1:
            baseline = baselines.merge(rows[list(BASELINE_COLUMNS)].head(1))
            right_in = 0.5 + _LETTER_IN * max(map(len, [BASELINE, *rows["method"]]))
            panels.append(
                Panel(
                    draw=partial(_draw_enrolment, rows=rows, baseline=baseline, looks=looks),
                    title=rate_named("Word error rate against enrolment", rows),
                    subtitle=subtitle(record, rows, supervised=bool(rows["supervised"].any())),
                    right_in=right_in,
                )
            )
    return panels


def curve_panels(record: RunRecord) -> list[Panel]:
    return _speaker_panels(record, record.curves, _draw_curves, left_in=0.55)


def likelihood_panels(record: RunRecord) -> list[Panel]:
    scored = np.isfinite(record.likelihoods["log_likelihood"].to_numpy(float))
    return _speaker_panels(record, record.likelihoods[scored], _draw_likelihoods, left_in=0.66)


def _speaker_panels(
    record: RunRecord, table: pd.DataFrame, draw: Callable[..., None], *, left_in: float
) -> list[Panel]:
    groups = speaker_groups(record)
    return [
        Panel(
            draw=partial(draw, rows=rows, groups=groups),
            title=system.label,
            subtitle=subtitle(record, record.results, supervised=system.supervised, partial=system.partial),
            left_in=left_in,
        )
        for system, rows in representatives(record, table)
    ]


def _draw_wer(axes: Axes, *, results: pd.DataFrame, labels: list[str]) -> None:
    rows = np.arange(len(results))
    colours = [GREY if method == BASELINE else COLOURS[0] for method in results["method"]]
    fills = np.where(results["supervised"], "white", colours)
    axes.hlines(rows, results["ci_low"], results["ci_high"], colors=colours, linewidth=1.4)
    axes.scatter(results["wer"], rows, s=22, c=fills, edgecolors=colours, zorder=3, clip_on=False)
    ends = np.nan_to_num(np.fmax(results["ci_high"], results["wer"]))
    for row, wer, end in zip(rows, results["wer"], ends, strict=True):
        axes.annotate(cell(wer, ".1f"), (end, row), xytext=(5, 0), textcoords="offset points", va="center")
    axes.set(xlim=(0, 1.12 * max(ends.max(), 1)), ylim=(len(rows) - 0.4, -0.6), xlabel=rate_named("WER (%)", results))
    axes.set_yticks(rows, labels)
    axes.tick_params(axis="y", length=0, pad=6)
    axes.grid(axis="x", color=_GRID, linewidth=0.6)
    axes.set_axisbelow(True)


def _draw_enrolment(
    axes: Axes, *, rows: pd.DataFrame, baseline: pd.DataFrame, looks: Mapping[str, tuple[str, str]]
) -> None:
    amounts = sorted(rows["enroll_words"].unique(), key=word_count)
    entries = [(axes.axhline(wer, color=GREY, linewidth=1, linestyle="--"), BASELINE) for wer in baseline["wer"]]
    for method, own in rows.groupby("method", sort=False):
        colour, marker = looks[str(method)]
        wers = own.set_index("enroll_words")["wer"].reindex(amounts).to_numpy()
        (line,) = axes.plot(wers, color=colour, marker=marker, markersize=3.5, linewidth=1, clip_on=False)
        entries.append((line, method_label(method, supervised=bool(own["supervised"].any()))))
    axes.legend(*zip(*entries, strict=True), loc="upper left", bbox_to_anchor=(1, 1), borderaxespad=0.2)
    axes.set_xticks(range(len(amounts)), amounts)
    axes.set(ylim=(0, 1.08 * max(1, *rows["wer"], *baseline["wer"])))
    axes.set(xlabel="Enrolment words asked for", ylabel=rate_named("WER (%)", rows))
    axes.grid(axis="y", color=_GRID, linewidth=0.6)


def _draw_curves(axes: Axes, *, rows: pd.DataFrame, groups: Mapping[str, str]) -> None:
    lines = {speaker: hz / 1000 for speaker, hz in speaker_lines(rows, "speaker_hz", "model_hz").items()}
    _draw_speakers(axes, lines, groups, legend_at="upper left")
    band_khz = rows["speaker_hz"].max() / 1000
    axes.plot([0, band_khz], [0, band_khz], color="black", linewidth=0.7, linestyle=(0, (4, 3)))
    axes.set(xlim=(0, band_khz), ylim=(0, max(band_khz, rows["model_hz"].max() / 1000)))
    axes.set(xlabel="Speaker's frequency (kHz)", ylabel="Model's frequency (kHz)")


def _draw_likelihoods(axes: Axes, *, rows: pd.DataFrame, groups: Mapping[str, str]) -> None:
    lines = speaker_lines(rows, "alpha", "log_likelihood")
    lines = {speaker: line - [0, line[:, 1].max()] for speaker, line in lines.items()}
    colours = _draw_speakers(axes, lines, groups, legend_at="best")
    peaks = np.array([line[line[:, 1].argmax()] for line in lines.values()])
    axes.scatter(peaks[:, 0], peaks[:, 1], s=9, c=colours, alpha=0.6, linewidths=0, zorder=3)
    name = rows["parameter"].iloc[0] if "parameter" in rows else "alpha"
    axes.set(xlabel=f"Warp parameter {'α' if name == 'alpha' else name}", ylabel="Log likelihood per frame − peak")


def speaker_lines(rows: pd.DataFrame, x: str, y: str) -> dict[str, FloatArray]:
    """Each speaker's points, (count, 2), in rising order of x."""
    rows = rows.sort_values(x, kind="stable")
    points = rows[[x, y]].to_numpy(float)
    return {str(speaker): points[numbers] for speaker, numbers in rows.groupby("speaker").indices.items()}


def _draw_speakers(
    axes: Axes, lines: Mapping[str, FloatArray], groups: Mapping[str, str], *, legend_at: _Corner
) -> list[str]:
    """Draw a line for each speaker, coloured by group, and return the lines' colours."""
    palette = dict(zip(sorted(set(groups.values())), COLOURS, strict=False))
    colours = [palette[groups[speaker]] if speaker in groups else COLOURS[0] for speaker in lines]
    opacity = float(np.clip(3 / np.sqrt(len(lines)), 0.15, 0.9))
    axes.add_collection(LineCollection(list(lines.values()), colors=colours, linewidths=0.7, alpha=opacity))
    axes.locator_params(nbins=5)
    if drawn := {group: colour for group, colour in palette.items() if colour in colours}:
        axes.legend([Line2D([], [], color=colour) for colour in drawn.values()], list(drawn), loc=legend_at)
    return colours
