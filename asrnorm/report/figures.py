"""The figures of any run: word error rates, warp curves, and likelihood against warp."""

from collections.abc import Iterable, Mapping
from itertools import cycle
from typing import TypeVar

import numpy as np
import pandas as pd

from asrnorm.arrays import FloatArray
from asrnorm.evaluate.columns import BASELINE, BASELINE_COLUMNS, word_count
from asrnorm.report.canvas import COLOURS, COLUMN_WIDTH_IN, GREY
from asrnorm.report.cells import cell
from asrnorm.report.chart import LETTER_PT, Axis, Chart, Dots, Line
from asrnorm.report.labels import (
    System,
    method_label,
    parameter_label,
    representatives,
    speaker_groups,
    subtitle,
    systems,
)
from asrnorm.report.rate import rate_named
from asrnorm.report.record import RunRecord

Name = TypeVar("Name")

MAX_LINES = 150  # of speakers in a panel: more only darken it, and weigh the page down
DASHED = "4 3"


def wer_panel(record: RunRecord) -> Chart:
    found = systems(record)
    signs = {"supervised": any(each.supervised for each in found), "partial": any(each.partial for each in found)}
    labels = [system.label for system in found]
    return wer_chart(record.results, labels, subtitle=subtitle(record, record.results, **signs))


def wer_chart(results: pd.DataFrame, labels: list[str], *, subtitle: str) -> Chart:
    wers, lows, highs = results[["wer", "ci_low", "ci_high"]].to_numpy(float).T
    ends = np.nan_to_num(np.fmax(highs, wers))
    marks: list[Line | Dots] = []
    for row, (method, supervised) in enumerate(zip(results["method"], results["supervised"], strict=True)):
        colour, dot = GREY if method == BASELINE else COLOURS[0], np.array([[wers[row], row]])
        marks += [Line(np.array([[lows[row], row], [highs[row], row]]), colour, 1.4), Dots(dot, colour, 5.6)]
        marks += [Dots(dot, "white", 3.6)] if supervised else []
    left_pt = round(18 + LETTER_PT * max(map(len, labels)))
    return Chart(
        title=rate_named("Word error rate with 95% intervals", results),
        subtitle=subtitle,
        x=Axis.between(rate_named("WER (%)", results), 0, 1.12 * max(ends.max(), 1), grid=True),
        y=Axis.of_names("", labels, downwards=True),
        marks=marks,
        texts=[(end, row, cell(wer, ".1f")) for row, (end, wer) in enumerate(zip(ends, wers, strict=True))],
        width_pt=left_pt + 72 * COLUMN_WIDTH_IN,
        height_pt=68 + 16 * len(labels),
        left_pt=left_pt,
    )


def enrolment_panels(record: RunRecord) -> list[Chart]:
    """A panel for each front end and way of training under which the number of words varies."""
    baselines, methods = (record.results[(record.results["method"] == BASELINE) == b] for b in (True, False))
    looks = line_looks(methods["method"].unique())  # a method looks the same in every panel
    return [
        _enrolment_panel(record, rows, baselines.merge(rows[list(BASELINE_COLUMNS)].head(1)), looks)
        for _, rows in methods.groupby([*BASELINE_COLUMNS, "training"], sort=False)
        if rows["enroll_words"].nunique() > 1
    ]


def curve_panels(record: RunRecord) -> list[Chart]:
    panels = []
    for system, rows in representatives(record, record.curves):
        khz = {speaker: hz / 1000 for speaker, hz in speaker_lines(rows, "speaker_hz", "model_hz").items()}
        lines, legend = _coloured(khz, speaker_groups(record))
        band_khz = rows["speaker_hz"].max() / 1000
        panels.append(
            Chart(
                title=system.label,
                subtitle=system_subtitle(record, system),
                x=Axis.between("Speaker's frequency (kHz)", 0, band_khz),
                y=Axis.between("Model's frequency (kHz)", 0, max(band_khz, rows["model_hz"].max() / 1000)),
                marks=[*lines, diagonal(band_khz)],
                legend=legend,
            )
        )
    return panels


def likelihood_panels(record: RunRecord) -> list[Chart]:
    scored = np.isfinite(record.likelihoods["log_likelihood"].to_numpy(float))
    panels = []
    for system, rows in representatives(record, record.likelihoods[scored]):
        curves = speaker_lines(rows, "alpha", "log_likelihood")
        curves = {speaker: curve - [0, curve[:, 1].max()] for speaker, curve in curves.items()}
        lines, legend = _coloured(curves, speaker_groups(record))
        peaks = [
            Dots(
                np.array([own.points[own.points[:, 1].argmax()] for own in lines if own.colour == colour]),
                colour,
                3,
                0.6,
            )
            for colour in dict.fromkeys(line.colour for line in lines)
        ]
        alphas, drops = np.concatenate([line.points for line in lines]).T
        name = parameter_label(rows["parameter"].iloc[0] if "parameter" in rows else "alpha")
        panels.append(
            Chart(
                title=system.label,
                subtitle=system_subtitle(record, system),
                x=Axis.between(f"Warp parameter {name}", alphas.min(), alphas.max(), margin=0.05),
                y=Axis.between("Log likelihood per frame − peak", drops.min(), 0, margin=0.05),
                marks=[*lines, *peaks],
                legend=legend,
            )
        )
    return panels


def speaker_lines(rows: pd.DataFrame, x: str, y: str) -> dict[str, FloatArray]:
    """Each speaker's points, (count, 2), in rising order of x."""
    rows = rows.sort_values(x, kind="stable")
    points = rows[[x, y]].to_numpy(float)
    return {str(speaker): points[numbers] for speaker, numbers in rows.groupby("speaker").indices.items()}


def system_subtitle(record: RunRecord, system: System) -> str:
    return subtitle(record, record.results, supervised=system.supervised, partial=system.partial)


def palette(groups: Iterable[str]) -> dict[str, str]:
    return dict(zip(sorted(set(groups)), COLOURS, strict=False))


def line_looks(names: Iterable[Name]) -> dict[Name, tuple[str, str]]:
    """A colour and dashes for each. Seven colours and five kinds of line give 35 looks."""
    supply = zip(cycle([*COLOURS, "black"]), cycle(["none", "6 2.5", "0.1 2.2", "5 2.5 0.1 2.5", "2 2.5"]))
    return dict(zip(names, supply, strict=False))


def diagonal(end: float) -> Line:
    return Line(np.array([[0, 0], [end, end]]), "black", 0.7, dashes=DASHED)


def _enrolment_panel(
    record: RunRecord, rows: pd.DataFrame, baseline: pd.DataFrame, looks: Mapping[str, tuple[str, str]]
) -> Chart:
    amounts = sorted(rows["enroll_words"].unique(), key=word_count)
    x = Axis.of_names("Enrolment words asked for", amounts)
    lines, dots = {}, []
    for wer in baseline["wer"]:
        lines[BASELINE] = Line(np.array([[x.start, wer], [x.end, wer]]), GREY, dashes=DASHED)
    for method, own in rows.groupby("method", sort=False):
        colour, dashes = looks[str(method)]
        points = np.c_[range(len(amounts)), own.set_index("enroll_words")["wer"].reindex(amounts)]
        lines[method_label(method, supervised=bool(own["supervised"].any()))] = Line(points, colour, dashes=dashes)
        dots.append(Dots(points, colour))
    return Chart(
        title=rate_named("Word error rate against enrolment", rows),
        subtitle=subtitle(record, rows, supervised=bool(rows["supervised"].any())),
        x=x,
        y=Axis.between(rate_named("WER (%)", rows), 0, 1.08 * max(1, *rows["wer"], *baseline["wer"]), grid=True),
        marks=[*lines.values(), *dots],
        legend=lines,
    )


def _coloured(curves: Mapping[str, FloatArray], groups: Mapping[str, str]) -> tuple[list[Line], dict[str, Line]]:
    """A line for each speaker, or for some that are evenly spread by name, and a legend of their groups."""
    names, colours = list(curves), palette(groups.values())
    shown = [names[i] for i in np.linspace(0, len(names) - 1, min(len(names), MAX_LINES)).round().astype(int)]
    opacity = round(min(3 / len(shown) ** 0.5, 0.9), 2)
    lines = {name: Line(curves[name], colours.get(groups.get(name, ""), COLOURS[0]), 0.7, opacity) for name in shown}
    legend = {groups[name]: line for name, line in lines.items() if name in groups}
    return list(lines.values()), dict(sorted(legend.items()))
