"""Charts of lines and dots as plain SVG. Importing matplotlib would take longer than all the rest of a report."""

import math
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field

import numpy as np

from asrnorm.arrays import FloatArray
from asrnorm.report.canvas import COLUMN_WIDTH_IN, GREY, fitting_pt
from asrnorm.report.templates import render

LETTER_PT = 4.9  # a generous mean width, since the reader's font is not known

_TOP_PT, _BOTTOM_PT, _RIGHT_PT, _LEGEND_ROW_PT, _LEGEND_SAMPLE_PT = 30, 30, 12, 11, 30
_MAX_STEPS = 6  # between an axis's ticks
_STRAIGHT_RADIANS = 0.005  # a line that turns by less looks straight
_MAX_GROWTH = 2.5  # of a dot that stands for many


@dataclass(frozen=True)
class Axis:
    label: str
    start: float  # at the left, or at the bottom
    end: float
    ticks: Mapping[float, str]
    grid: bool = False

    @classmethod
    def between(cls, label: str, low: float, high: float, *, margin: float = 0, grid: bool = False) -> "Axis":
        """With ticks on round numbers. The margin is a share of the range, added at both ends."""
        room = margin * (high - low) if high > low else 0.05 * abs(low) or 1
        low, high = low - room, high + room
        decade = 10.0 ** math.floor(math.log10((high - low) / _MAX_STEPS))
        step = next(factor * decade for factor in (1, 2, 5, 10, 20) if factor * decade * _MAX_STEPS >= high - low)
        decimals = max(0, -math.floor(math.log10(step) + 1e-9))
        values = [n * step for n in range(math.ceil(low / step - 1e-9), math.floor(high / step + 1e-9) + 1)]
        return cls(label, low, high, {value: f"{value:.{decimals}f}".replace("-", "−") for value in values}, grid)

    @classmethod
    def of_names(cls, label: str, names: Sequence[str], *, downwards: bool = False) -> "Axis":
        """The names stand at 0, 1, 2, …"""
        ends = (len(names) - 0.4, -0.6) if downwards else (-0.4, len(names) - 0.6)
        return cls(label, *ends, dict(enumerate(names)))

    def placed(self, values: FloatArray | float, start_pt: float, end_pt: float) -> FloatArray:
        return np.asarray(start_pt + (values - self.start) / (self.end - self.start) * (end_pt - start_pt))


@dataclass(frozen=True, eq=False)
class Line:
    points: FloatArray  # (count, 2); one that is not finite leaves a gap
    colour: str
    width_pt: float = 1
    opacity: float = 1
    dashes: str = "none"  # as in SVG


@dataclass(frozen=True, eq=False)
class Dots:
    """Where several coincide, one is drawn with their joint area."""

    points: FloatArray  # (count, 2)
    colour: str
    width_pt: float = 4
    opacity: float = 1


@dataclass(frozen=True)
class _Stroke:
    path: str
    colour: str
    width_pt: float
    opacity: float
    dashes: str = "none"


@dataclass(frozen=True, eq=False, kw_only=True)
class Chart:
    """A figure, with the words that let it stand alone. Nothing is clipped, so the axes must span the marks."""

    title: str
    subtitle: str
    x: Axis
    y: Axis
    marks: Sequence[Line | Dots]
    texts: Sequence[tuple[float, float, str]] = ()  # each stands to the right of its point
    legend: Mapping[str, Line | Dots] = field(default_factory=dict)
    width_pt: float = 72 * COLUMN_WIDTH_IN
    height_pt: float = 200  # without the legend, which goes below
    left_pt: float = 44

    def svg(self, *, salt: str = "") -> str:
        """An <svg> element. Unlike a `Panel`'s it has no ids, and so no use for the salt."""
        legend = list(self._legend_places())
        return render(
            "chart.svg.j2",
            chart=self,
            height=legend[-1][1] + 6 if legend else self.height_pt,
            box={"left": self.left_pt, "right": self._right_pt, "top": _TOP_PT, "bottom": self._bottom_pt},
            title_pt=round(fitting_pt(self.title, 9, self.width_pt), 1),
            subtitle_pt=round(fitting_pt(self.subtitle, 7, self.width_pt), 1),
            x_ticks=[(self._point(value, 0)[0], text) for value, text in self.x.ticks.items()],
            y_ticks=[(self._point(0, value)[1], text) for value, text in self.y.ticks.items()],
            strokes=[*self._strokes(), *(_sample(self.legend[name], x, y - 2.8) for x, y, name in legend)],
            texts=[
                *((*self._point(x, y, shift_pt=(5, 2.8)), text) for x, y, text in self.texts),
                *((x + 18, y, name) for x, y, name in legend),
            ],
            grey=GREY,
        )

    @property
    def _right_pt(self) -> float:
        return round(self.width_pt - _RIGHT_PT, 1)

    @property
    def _bottom_pt(self) -> float:
        return self.height_pt - _BOTTOM_PT

    def _placed(self, points: FloatArray) -> FloatArray:
        x, y = np.reshape(points, (-1, 2)).T
        return np.column_stack(
            [self.x.placed(x, self.left_pt, self._right_pt), self.y.placed(y, self._bottom_pt, _TOP_PT)]
        )

    def _point(self, x: float, y: float, *, shift_pt: tuple[float, float] = (0, 0)) -> tuple[float, float]:
        x_pt, y_pt = (self._placed(np.array([x, y]))[0] + shift_pt).round(1).tolist()
        return x_pt, y_pt

    def _strokes(self) -> Iterator[_Stroke]:
        for mark in self.marks:
            points = self._placed(mark.points)
            if isinstance(mark, Line):
                yield _Stroke(_path(points), mark.colour, mark.width_pt, mark.opacity, mark.dashes)
                continue
            by_width: dict[float, str] = {}
            for (x, y), count in Counter(map(tuple, points[np.isfinite(points).all(axis=1)].round(1).tolist())).items():
                width_pt = round(mark.width_pt * min(math.sqrt(count), _MAX_GROWTH), 1)
                by_width[width_pt] = by_width.get(width_pt, "") + f"M{x:g} {y:g}h0"  # a round cap makes this a dot
            yield from (_Stroke(path, mark.colour, width_pt, mark.opacity) for width_pt, path in by_width.items())

    def _legend_places(self) -> Iterator[tuple[float, float, str]]:
        x, y = self.left_pt, self.height_pt + _LEGEND_ROW_PT / 2
        for name in self.legend:
            needed = _LEGEND_SAMPLE_PT + LETTER_PT * len(name)
            if x > self.left_pt and x + needed > self.width_pt:
                x, y = self.left_pt, y + _LEGEND_ROW_PT
            yield round(x, 1), y, name
            x += needed


def _sample(mark: Line | Dots, x: float, y: float) -> _Stroke:
    if isinstance(mark, Dots):
        return _Stroke(f"M{x + 10:g} {y:g}h0", mark.colour, mark.width_pt, 1)
    return _Stroke(f"M{x:g} {y:g}h14", mark.colour, max(mark.width_pt, 1), 1, mark.dashes)


def _path(points: FloatArray) -> str:
    if np.isfinite(points).all() and len(points) > 2:
        points = _corners(points)
    commands, drawing = [], False
    for x, y in points.round(1).tolist():
        if shown := math.isfinite(x + y):
            commands.append(f"{'L' if drawing else 'M'}{x:g} {y:g}")
        drawing = shown
    return "".join(commands)


def _corners(points: FloatArray) -> FloatArray:
    """Without those that lie on a straight piece, as most of a warp's do."""
    steps = np.diff(points, axis=0)
    # Rounding the direction, rather than each turn, keeps a gentle curve from being taken for straight.
    directions = np.round(np.arctan2(steps[:, 1], steps[:, 0]) / _STRAIGHT_RADIANS)
    corners: FloatArray = points[np.r_[True, np.diff(directions) != 0, True]]
    return corners
