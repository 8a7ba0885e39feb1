"""The figures of what was measured: the Sg2 detector at work, and the vowels before and after warping."""

from collections.abc import Mapping
from functools import partial

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.lines import Line2D

from asrnorm.arrays import FloatArray
from asrnorm.report.canvas import COLOURS, GREY, Panel
from asrnorm.report.figures import speaker_lines
from asrnorm.report.labels import corpus_label, representatives, subtitle
from asrnorm.report.record import RunRecord
from asrnorm.report.voices import Sg2Example

_MAX_EXAMPLES = 3
_SHADES_DB = 50  # how far below its peak a spectrogram turns white
_MAX_DOTS = 1000  # of a split: more only darken the cloud, and weigh the page down
_SPLITS = {"train": GREY, "test": COLOURS[1]}
_FORMANTS = ["f1_hz", "f2_hz"]
_RESONANCES = ["sg1_hz", "sg2_hz"]
_DASHED = (0, (4, 2))


def example_panels(record: RunRecord) -> list[Panel]:
    """After Wang 2009, Figures 2 and 3."""
    examples = record.voices.examples if record.voices else ()
    return [
        Panel(
            draw=partial(_draw_example, example=example),
            title=f"{example.label}; rule: {example.rule}",
            subtitle=corpus_label(record),
            height_in=3.6,
        )
        for example in examples[:_MAX_EXAMPLES]
    ]


def plane_panels(record: RunRecord) -> list[Panel]:
    """After Arsikere 2013, Figure 1: the F1-F2 plane as spoken, then warped by each method, on equal axes."""
    if record.voices is None or (vowels := record.voices.vowels.dropna(subset=_FORMANTS)).empty:
        return []
    vowels = pd.concat(rows.iloc[:: -(-len(rows) // _MAX_DOTS)] for _, rows in vowels.groupby("split"))
    measures = record.voices.measures
    low, high = np.percentile(vowels[_FORMANTS], [0.5, 99.5], axis=0)
    draw = partial(_draw_plane, low_hz=0.7 * low, high_hz=high * [1.05, 1.2])  # with room for the legend
    panels = [
        Panel(
            draw=partial(draw, vowels=vowels, measures=measures),
            title="Before warping",
            subtitle=corpus_label(record),
        )
    ]
    for system, rows in representatives(record, record.curves):
        curves = speaker_lines(rows, "speaker_hz", "model_hz")
        after = partial(draw, vowels=warped(vowels, _FORMANTS, curves), measures=warped(measures, _RESONANCES, curves))
        panels.append(
            Panel(
                draw=after,
                title=f"After {system.label}",
                subtitle=subtitle(record, record.results, supervised=system.supervised, partial=system.partial),
            )
        )
    return panels


def warped(table: pd.DataFrame, columns: list[str], curves: Mapping[str, FloatArray]) -> pd.DataFrame:
    """The training speakers' rows as they are, and the test speakers' with those columns warped.

    A curve is (points, 2): the speaker's Hz and the model's. A test speaker without one is left out.
    """
    tested = table["split"] == "test"
    parts = [table[~tested]]
    for speaker, rows in table[tested].groupby("speaker"):
        if (curve := curves.get(str(speaker))) is not None:
            parts.append(rows.assign(**{name: np.interp(rows[name], *curve.T) for name in columns}))
    return pd.concat(parts)


def _draw_example(above: Axes, *, example: Sg2Example) -> None:
    left, bottom, width, height = above.get_position().bounds
    above.set_position((left, bottom + 0.3 * height, width, 0.7 * height))
    below = above.figure.add_axes((left, bottom, width, 0.25 * height), sharex=above)

    _draw_spectrogram(above, example)
    above.plot(example.times_s, example.f2_hz, ".-", color="black", linewidth=0.8, ms=2.5, label="F2")
    above.axhline(example.sg2_hz, color=COLOURS[1], linewidth=1, label=f"Sg2: {example.sg2_hz:.0f} Hz")
    expected = f"From F3 (Eq. 14): {example.expected_hz:.0f} Hz"
    above.axhline(example.expected_hz, color=COLOURS[0], linewidth=1, linestyle=_DASHED, label=expected)
    above.legend(loc="upper left", fontsize=7)
    above.tick_params(labelbottom=False)
    above.set(ylabel="Frequency (Hz)")

    below.plot(example.times_s, example.f2_energy_db, color="black", linewidth=0.9)
    below.locator_params(axis="y", nbins=3)
    below.set(xlabel="Time (s)", ylabel="F2 energy (dB)")
    if example.time_s is not None:
        for axes in (above, below):
            axes.axvline(example.time_s, color=COLOURS[1], linewidth=0.8, linestyle=":")


def _draw_spectrogram(axes: Axes, example: Sg2Example) -> None:
    """Up to well above F2, so that a jump of 100 Hz shows and the legend hides nothing of it."""
    top_hz = 1.5 * np.nanmax([*example.f2_hz, example.sg2_hz, example.expected_hz])
    shown = example.spectrogram_hz <= top_hz
    power_db = example.spectrogram_db[:, shown].astype(float)
    power_db = np.maximum(power_db - power_db.max(), -_SHADES_DB)
    extent = (*_edges(example.spectrogram_times_s), *_edges(example.spectrogram_hz[shown]))
    # The peak stays grey, so that the lines over it show.
    axes.imshow(
        power_db.T,
        cmap="Greys",
        vmax=_SHADES_DB / 2,
        origin="lower",
        aspect="auto",
        interpolation="none",
        extent=extent,
    )
    axes.set(xlim=extent[:2], ylim=(0, extent[3]))


def _edges(centres: FloatArray) -> tuple[float, float]:
    half = np.ptp(centres) / max(len(centres) - 1, 1) / 2
    return centres[0] - half, centres[-1] + half


def _draw_plane(
    axes: Axes, *, vowels: pd.DataFrame, measures: pd.DataFrame, low_hz: FloatArray, high_hz: FloatArray
) -> None:
    legend = {}
    for split, colour in _SPLITS.items():
        dots = vowels[vowels["split"] == split]
        axes.scatter(dots["f1_hz"], dots["f2_hz"], s=3, color=colour, alpha=0.5, lw=0, rasterized=True)
        legend[f"{split} ({dots['speaker'].nunique()})"] = Line2D([], [], color=colour, marker=".", ls="")
        for name, draw_line in zip(_RESONANCES, (axes.axvline, axes.axhline), strict=True):
            if len(found_hz := measures.loc[measures["split"] == split, name].dropna()):
                draw_line(found_hz.median(), color=colour, linewidth=1, linestyle=_DASHED)
    legend["median Sg1, Sg2"] = Line2D([], [], color="black", linewidth=1, linestyle=_DASHED)
    axes.legend(legend.values(), legend, loc="upper right", fontsize=7)
    axes.set(xlim=(low_hz[0], high_hz[0]), ylim=(low_hz[1], high_hz[1]), xlabel="F1 (Hz)", ylabel="F2 (Hz)")
