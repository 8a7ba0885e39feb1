"""A criterion over a family's two parameters, with the way that Nelder-Mead took across it."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import partial
from itertools import cycle
from typing import TYPE_CHECKING

import numpy as np
import pandas as pd

from asrnorm.report.canvas import COLOURS, Panel
from asrnorm.report.labels import PARTIAL_SIGN, System, parameter_label, representatives, subtitle
from asrnorm.report.record import SURFACE_COLUMNS, RunRecord

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_WORST_SHARE = 0.25  # of a grid gets one shade, so that far corners do not flatten the summit


@dataclass(frozen=True, eq=False)
class _Search:
    system: System
    speaker: str
    parameters: tuple[str, ...]
    rows: pd.DataFrame

    @property
    def label(self) -> str:
        """A panel is of one speaker, so it needs no sign that others were left out."""
        return self.system.label.replace(PARTIAL_SIGN, "")

    @property
    def on_grid(self) -> bool:
        return bool(self.rows["step"].isna().all())

    @property
    def by_errors(self) -> bool:
        return bool(self.rows["wer"].notna().any())

    @property
    def plane(self) -> tuple[object, ...]:
        """Searches that agree in this can be drawn on the same axes."""
        return self.speaker, self.parameters, self.system.key[1:]


def surface_panels(record: RunRecord) -> list[Panel]:
    """A panel for each grid and speaker. Simplexes that have no grid to stand on get a blank one."""
    searches = _searches(record)
    grids = [search for search in searches if search.on_grid]
    panels = []
    for plane in dict.fromkeys(search.plane for search in searches):
        paths = [search for search in searches if search.plane == plane and not search.on_grid]
        under: Sequence[_Search | None] = [grid for grid in grids if grid.plane == plane]
        for grid in under or [None]:
            shown = [grid, *paths] if grid else paths
            panels.append(
                Panel(
                    draw=partial(_draw, grid=grid, paths=paths),
                    title=f"{grid.label if grid else 'Nelder-Mead'}, speaker {shown[0].speaker}",
                    subtitle=subtitle(record, record.results, supervised=any(s.system.supervised for s in shown)),
                    height_in=3.1,
                    right_in=0.52,
                )
            )
    return panels


def _searches(record: RunRecord) -> list[_Search]:
    found = []
    for system, rows in representatives(record, record.surfaces):
        filled = rows.drop(columns=list(SURFACE_COLUMNS)).dropna(axis=1, how="all")
        parameters = tuple(sorted(filled.columns, key=lambda name: name != "alpha"))
        if len(parameters) == 2:
            found += [
                _Search(system, str(speaker), parameters, own) for speaker, own in rows.groupby("speaker", sort=False)
            ]
    return found


def _draw(axes: "Axes", *, grid: _Search | None, paths: Sequence[_Search]) -> None:
    x, y = (grid or paths[0]).parameters
    if grid:
        _draw_grid(axes, grid)
    for path, colour, marker in zip(paths, cycle([COLOURS[1], COLOURS[2], COLOURS[3]]), cycle("os^")):
        rows = path.rows.sort_values("step")
        cost = _cost(path).reindex(rows.index)
        bests = rows[cost == cost.cummin()]
        axes.plot(rows[x], rows[y], ".", color=colour, markersize=2)
        style = {"markevery": [-1] if len(bests) else None, "markersize": 4, "markerfacecolor": "none"}
        axes.plot(bests[x], bests[y], color=colour, linewidth=0.9, marker=marker, label=path.label, **style)  # type: ignore[arg-type]
    axes.legend(loc="lower left", fontsize=6.5, borderaxespad=0.2)
    axes.locator_params(nbins=5)
    axes.set(xlabel=parameter_label(x), ylabel=parameter_label(y))


def _draw_grid(axes: "Axes", grid: _Search) -> None:
    x, y = grid.parameters
    rows = grid.rows.assign(cost=_cost(grid))
    # A speaker who was searched in several pieces has each point several times.
    costs = rows.groupby([y, x])["cost"].mean().unstack()
    values = costs.to_numpy(float)
    if np.isnan(values).all():
        axes.plot([], [], " ", label="no point could be scored")
        return
    if not grid.by_errors:
        values = values - np.nanmin(values)
    low = np.nanmin(values)
    high = max(np.nanquantile(values, 1 - _WORST_SHARE), low + 1e-3)
    mesh = axes.pcolormesh(costs.columns, costs.index, values, cmap="Blues", vmin=low, vmax=high, rasterized=True)
    label = "Error rate (%)" if grid.by_errors else "Log likelihood per frame below the peak"
    axes.figure.colorbar(mesh, ax=axes, label=label, extend="max", fraction=0.06, pad=0.03)
    best_y, best_x = np.nonzero(values == low)
    size = 5 if len(best_x) == 1 else 2
    best = costs.columns[best_x], costs.index[best_y]
    axes.plot(*best, "k+", markersize=size, markeredgewidth=0.6, zorder=3, label="best of the grid")


def _cost(search: _Search) -> "pd.Series[float]":
    cost = search.rows["wer"] if search.by_errors else -search.rows["log_likelihood"]
    return cost.where(np.isfinite(cost))
