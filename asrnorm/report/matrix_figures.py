"""Warping a frame's spectrum by a matrix on its cepstrum (Pitz 2001, Figures 3 to 7)."""

from collections.abc import Mapping
from functools import partial

import numpy as np
import scipy.fft
from matplotlib.axes import Axes

from asrnorm.arrays import FloatArray
from asrnorm.features.matrix import on_series, piecewise_matrix
from asrnorm.report.canvas import COLOURS, GREY, Panel
from asrnorm.report.labels import corpus_label
from asrnorm.report.record import RunRecord

SMOOTH = 16  # the coefficients that the paper keeps
_LOWERED, _RAISED = 0.8, 1.2
_OVERLAID = "black"  # and dashed, since that line mostly covers another
_STACK_DB = 50  # between spectra that would hide each other

_Lines = Mapping[str, tuple[FloatArray, str]]  # by label: the levels in dB, and the colour


def through_cepstrum(levels_db: FloatArray, alpha: float, *, read: int, kept: int) -> FloatArray:
    """The spectrum whose first `kept` cepstral coefficients are warped from the first `read` of this one's."""
    lines = len(levels_db)
    series = scipy.fft.dct(levels_db) / lines
    series[0] /= 2
    warped = on_series(piecewise_matrix(alpha, max(read, kept)))[:kept, :read] @ series[:read]
    warped[0] *= 2
    return np.asarray(scipy.fft.idct(warped * lines, n=lines))


def spectrum_panels(record: RunRecord) -> list[Panel]:
    if record.spectrum.empty:
        return []
    frame, levels_db = record.spectrum.iloc[0], record.spectrum["power_db"].to_numpy(float)
    lines = len(levels_db)
    whole = partial(through_cepstrum, levels_db, read=lines, kept=lines)
    smooth = partial(through_cepstrum, levels_db, read=lines, kept=SMOOTH)
    plain, lowered, raised = smooth(1), smooth(_LOWERED), smooth(_RAISED)
    figures: dict[str, _Lines] = {
        f"Figure 3: warped with {lines} coefficients": {
            "α = 1": (levels_db, GREY),
            f"α = {_LOWERED}, −{_STACK_DB} dB": (whole(_LOWERED) - _STACK_DB, COLOURS[0]),
            f"α = {_RAISED}, −{2 * _STACK_DB} dB": (whole(_RAISED) - 2 * _STACK_DB, COLOURS[1]),
        },
        f"Figure 4: lowered, then smoothed to {SMOOTH}": {
            "α = 1": (plain, GREY),
            f"α = {_LOWERED}": (lowered, COLOURS[0]),
        },
        f"Figure 5: raised, then smoothed to {SMOOTH}": {
            "α = 1": (plain, GREY),
            f"α = {_RAISED}": (raised, COLOURS[1]),
        },
        f"Figure 6: the order matters, at α = {_LOWERED}": {
            "warped, then smoothed": (lowered, COLOURS[0]),
            "smoothed, then warped": (through_cepstrum(levels_db, _LOWERED, read=SMOOTH, kept=SMOOTH), _OVERLAID),
        },
    }
    return [
        Panel(
            draw=partial(_draw_spectra, khz=record.spectrum["hz"].to_numpy(float) / 1000, lines=drawn),
            title=title,
            subtitle=f"{corpus_label(record)}, {frame['utterance']} at {frame['time_s']:.2f} s",
            left_in=0.62,
        )
        for title, drawn in figures.items()
    ]


def jacobian_panel() -> Panel:
    return Panel(draw=_draw_jacobian, title="Figure 7: the Jacobian's cost", subtitle="From the equation, without c0")


def _draw_spectra(axes: Axes, *, khz: FloatArray, lines: _Lines) -> None:
    for label, (levels_db, colour) in lines.items():
        style = "--" if colour == _OVERLAID else "-"
        axes.plot(khz, levels_db, color=colour, linewidth=0.8, linestyle=style, label=label)
    low_db, high_db = axes.get_ylim()
    axes.legend(loc="upper right", fontsize=6.5, labelspacing=0.2, borderaxespad=0)
    axes.set(xlim=(0, khz[0] + khz[-1]), ylim=(low_db, high_db + 0.12 * (high_db - low_db)))
    axes.set(xlabel="Frequency (kHz)", ylabel="Power (dB)")


def _draw_jacobian(axes: Axes) -> None:
    alphas = np.linspace(_LOWERED, _RAISED, 41)
    for size, colour in zip((SMOOTH, 13), COLOURS, strict=False):
        costs = [-np.linalg.slogdet(piecewise_matrix(alpha, size)[1:, 1:])[1] for alpha in alphas]
        axes.plot(alphas, costs, color=colour, linewidth=1, label=f"c1 to c{size - 1}")
    axes.legend(loc="upper center")
    axes.locator_params(nbins=5)
    axes.set(xlabel="Warp factor α", ylabel="−ln |det A|")
