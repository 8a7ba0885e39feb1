"""Figures with a dot for each speaker: the error rate before and after, and the warp against age, pitch or group."""

from collections.abc import Mapping

import numpy as np
import pandas as pd

from asrnorm.report.canvas import COLOURS
from asrnorm.report.chart import Axis, Chart, Dots
from asrnorm.report.figures import diagonal, palette, system_subtitle
from asrnorm.report.labels import representatives, speaker_groups
from asrnorm.report.rate import rate_named
from asrnorm.report.record import RunRecord
from asrnorm.report.speakers import before_name, shown_changes

_SPREAD = 0.5  # of a group's dots, where the groups stand 1 apart
_GOLDEN = 0.618034  # its multiples spread evenly, however many there are


def change_panels(record: RunRecord) -> list[Chart]:
    shown, rate = shown_changes(record), rate_named("WER (%)", record.results)
    top = max([1, *(rows[["before", "wer"]].to_numpy().max() for rows in shown.values())])  # one scale for all
    panels = []
    for system, rows in shown.items():
        dots, legend = _dots(rows.set_index("speaker")[["before", "wer"]], speaker_groups(record))
        panels.append(
            Chart(
                title=system.label,
                subtitle=system_subtitle(record, system),
                x=Axis.between(f"{rate} with {before_name(record)}", 0, top, margin=0.04),
                y=Axis.between(f"{rate} with {system.name}", 0, top, margin=0.04),
                marks=[diagonal(top), *dots],
                legend=legend,
            )
        )
    return panels


def trait_panels(record: RunRecord) -> list[Chart]:
    """Against age and pitch, in the groups' colours. Where neither is known, against the groups themselves."""
    groups, traits = speaker_groups(record), _traits(record)
    warps = record.warps.dropna(subset="alpha")
    if "estimated" in warps:
        warps = warps[warps["estimated"].astype(bool)]
    panels = []
    for system, rows in representatives(record, warps):
        alphas = rows.groupby("speaker")["alpha"].median()
        if alphas.nunique() < 2:
            continue
        plots = {label: pd.concat([values, alphas], axis=1).dropna() for label, values in traits.items()}
        axes = [
            (Axis.between(label, points.iloc[:, 0].min(), points.iloc[:, 0].max(), margin=0.06), points)
            for label, points in plots.items()
            if len(points) > 1
        ]
        for x, points in axes or ([_by_group(alphas, groups)] if groups else []):
            dots, legend = _dots(points, groups)
            panels.append(
                Chart(
                    title=system.label,
                    subtitle=system_subtitle(record, system),
                    x=x,
                    y=Axis.between("Warp parameter α", alphas.min(), alphas.max(), margin=0.06, grid=True),
                    marks=dots,
                    legend=legend if axes else {},
                )
            )
    return panels


def _traits(record: RunRecord) -> dict[str, "pd.Series[float]"]:
    """By speaker, under an axis's label."""
    found = {"Age (years)": record.speakers.groupby("speaker")["age"].first()}
    if record.voices:
        measures = record.voices.measures
        found["Pitch F0 (Hz)"] = measures[measures["split"] == "test"].groupby("speaker")["f0_hz"].first()
    return {label: values for label, values in found.items() if values.nunique() > 1}


def _by_group(alphas: "pd.Series[float]", groups: Mapping[str, str]) -> tuple[Axis, pd.DataFrame]:
    names = sorted(set(groups.values()))
    places = np.array([names.index(groups[speaker]) for speaker in alphas.index])
    aside = _SPREAD * (np.arange(len(places)) * _GOLDEN % 1 - 0.5)
    return Axis.of_names("Group", names), pd.DataFrame({"place": places + aside, "alpha": alphas})


def _dots(points: pd.DataFrame, groups: Mapping[str, str]) -> tuple[list[Dots], dict[str, Dots]]:
    """From two columns, indexed by speaker. Also gives the legend."""
    colours, own = palette(groups.values()), np.array([groups.get(speaker, "") for speaker in points.index])
    width_pt = 4 if len(points) < 200 else 2.4
    found = {
        name: Dots(points.to_numpy(float)[own == name], colours.get(name, COLOURS[0]), width_pt, 0.6)
        for name in sorted(set(own.tolist()))
    }
    return list(found.values()), found if groups else {}
