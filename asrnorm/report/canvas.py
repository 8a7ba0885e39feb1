"""The look that all figures share, and matplotlib's as SVG. pyplot and its global state are never used."""

import io
import re
import warnings
from collections.abc import Callable
from dataclasses import dataclass
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

# Okabe and Ito's colours, which readers with colour blindness can tell apart.
COLOURS = ("#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9")
GREY = "#666666"
COLUMN_WIDTH_IN = 3.4  # one column of a two-column paper

_MARGINS_IN = {"top": 0.42, "bottom": 0.42}
_STYLE = {
    "font.size": 8,
    "font.sans-serif": ["Helvetica", "Arial", "Liberation Sans", "DejaVu Sans"],
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.linewidth": 0.6,
    "xtick.major.width": 0.6,
    "ytick.major.width": 0.6,
    "legend.edgecolor": "none",
    "legend.framealpha": 0.85,
    "legend.handlelength": 1.4,
    "savefig.dpi": 120,  # of the clouds of dots, which are too heavy as vectors
    "svg.fonttype": "none",
    "text.parse_math": False,  # a name with two dollar signs is not a formula
}


@dataclass(frozen=True, kw_only=True)
class Panel:
    """A figure, with the words that let it stand alone. Fixed margins are quick to lay out."""

    draw: Callable[["Axes"], None]
    title: str
    subtitle: str
    width_in: float = COLUMN_WIDTH_IN
    height_in: float = 2.8
    left_in: float = 0.55
    right_in: float = 0.15

    def svg(self, *, salt: str) -> str:
        """An <svg> element. Figures of one page need different salts, from which their ids are made."""
        import matplotlib.style  # slow to import, and most pages need none of it

        style = {**_STYLE, "svg.hashsalt": salt}
        text = io.StringIO()
        with matplotlib.style.context(["default", style]), warnings.catch_warnings():
            warnings.filterwarnings("ignore", "Glyph .* missing")  # the reader's fonts draw the text
            metadata = dict.fromkeys(["Creator", "Date", "Format", "Type"])
            self._figure().savefig(text, format="svg", metadata=metadata)
        return _compact(text.getvalue())

    def _figure(self) -> "Figure":
        from matplotlib.figure import Figure

        figure = Figure(figsize=(self.width_in, self.height_in))
        figure.subplots_adjust(
            left=self.left_in / self.width_in,
            right=1 - self.right_in / self.width_in,
            bottom=_MARGINS_IN["bottom"] / self.height_in,
            top=1 - _MARGINS_IN["top"] / self.height_in,
        )
        inches = figure.dpi_scale_trans
        width_pt = 72 * self.width_in
        title_pt, subtitle_pt = fitting_pt(self.title, 9, width_pt), fitting_pt(self.subtitle, 7, width_pt)
        figure.text(0.05, self.height_in - 0.15, self.title, transform=inches, size=title_pt, weight="bold")
        figure.text(0.05, self.height_in - 0.29, self.subtitle, transform=inches, size=subtitle_pt, color=GREY)
        self.draw(figure.add_subplot())
        return figure


def fitting_pt(text: str, largest_pt: float, width_pt: float) -> float:
    """A long line shrinks, so that no mark at its end is cut off. A letter is about half an em wide."""
    return min(largest_pt, width_pt / (0.55 * max(len(text), 1)))


def _compact(document: str) -> str:
    """Without the XML prologue, the group ids that every figure repeats, and decimals too fine to see."""
    element = re.sub(r'<g id="[^"]*"', "<g", document[document.index("<svg") :])
    return re.sub(r'<path d="[^"]*"', _compact_path, element)


def _compact_path(path: re.Match[str]) -> str:
    return re.sub(r"(\.\d\d)\d+", r"\1", path[0]).replace(" \nL ", "L")
