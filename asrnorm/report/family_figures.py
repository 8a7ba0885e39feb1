"""The shapes of the warp families that Dognin 2003 compares. No speech is involved."""

from collections.abc import Mapping, Sequence
from functools import partial

import numpy as np
from matplotlib.axes import Axes

from asrnorm.report.canvas import COLOURS, GREY, Panel
from asrnorm.report.labels import parameter_label
from asrnorm.warps import Band, BandPass, Bilinear, Eide, Linear, Warp

_BAND = Band(0, 4000, 4000)  # the paper's
_CUTOFFS_HZ = np.array([1000.0, 3000.0])  # of the prototype band-pass filter
# By title: the warp, the parameter that varies, and its values.
_FAMILIES: Mapping[str, tuple[Warp, str, Sequence[float]]] = {
    "Linear": (Linear(band=_BAND), "alpha", (1.2, 1.1, 1, 0.9, 0.8)),
    "Eide": (Eide(band=_BAND), "k", (1.2, 1.1, 1, 0.9, 0.8)),
    "Bilinear": (Bilinear(band=_BAND), "a", (-0.2, -0.1, 0, 0.1, 0.2)),
    "Band-pass, k = 3": (BandPass(k=3, band=_BAND), "alpha", (-0.8, -0.4, 0, 0.4, 0.8)),
    "Band-pass, α = 0": (BandPass(band=_BAND), "k", (0.2, 0.5, 1, 1.8, 5)),
}


def family_panels() -> list[Panel]:
    """The last two are after the paper's Figure 1."""
    return [
        Panel(
            draw=partial(_draw, start=start, name=name, values=values),
            title=title,
            subtitle="From the equation, for speech sampled at 8 kHz",
        )
        for title, (start, name, values) in _FAMILIES.items()
    ]


def _draw(axes: Axes, *, start: Warp, name: str, values: Sequence[float]) -> None:
    hz = np.linspace(0, _BAND.nyquist_hz, 161)
    for value, colour in zip(values, [*COLOURS[:2], GREY, *COLOURS[2:4]], strict=True):
        warp = start.with_parameters({name: value})
        axes.plot(hz / 1000, warp(hz) / 1000, color=colour, linewidth=1, label=f"{parameter_label(name)} = {value:g}")
        if isinstance(warp, BandPass):
            axes.plot(_CUTOFFS_HZ / 1000, warp(_CUTOFFS_HZ) / 1000, "+", color=colour, markersize=5)
    axes.legend(loc="lower right", fontsize=6.5, labelspacing=0.2, borderaxespad=0.1)
    axes.locator_params(nbins=5)
    axes.set(xlim=(0, 4), ylim=(0, 4), xlabel="Speaker's frequency (kHz)", ylabel="Model's frequency (kHz)")
