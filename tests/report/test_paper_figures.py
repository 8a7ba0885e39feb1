from dataclasses import replace

import numpy as np
import pytest
from matplotlib.figure import Figure

from asrnorm.report.matrix_figures import SMOOTH, through_cepstrum
from asrnorm.report.surface_figures import surface_panels

ANGLES = (np.arange(512) + 0.5) * np.pi / 512


def drawn(panel):
    axes = Figure().add_subplot()
    panel.draw(axes)
    return {line.get_label(): line.get_xydata().tolist() for line in axes.lines}


def test_each_grid_of_each_chosen_speaker_has_its_best_point_and_the_simplex(searched):
    panels = surface_panels(searched())
    assert [panel.title for panel in panels] == [f"{name}, speaker {s}" for s in "ab" for name in ("oracle†", "grid")]
    assert ["has seen the answers" in panel.subtitle for panel in panels] == [True, False] * 2
    errors, likelihood = map(drawn, panels[:2])
    assert (errors["best of the grid"], likelihood["best of the grid"]) == ([[0, 1]], [[0.2, 1]])
    assert errors["simplex"] == likelihood["simplex"] == [[0.05, 1.5], [0.15, 1.5]]


def test_a_simplex_without_a_grid_is_drawn_alone(searched):
    record = searched()
    panels = surface_panels(replace(record, surfaces=record.surfaces.query("method == 'simplex'")))
    assert [panel.title for panel in panels] == ["Nelder-Mead, speaker a", "Nelder-Mead, speaker b"]
    assert drawn(panels[0])["simplex"][-1] == [0.15, 1.5]


def formants_db(angles):
    return 40 - sum(20 * np.log10(np.abs(1 - 0.93 * np.exp(1j * (angles - c)))) for c in (0.4, 1, 1.7, -0.4, -1, -1.7))


@pytest.mark.parametrize(("alpha", "knee"), [(0.8, 7 / 8), (1.2, 7 / 8 / 1.2)])
def test_only_smoothing_after_warping_gives_the_smoothed_warped_spectrum(alpha, knee):
    direct = formants_db(np.pi * np.interp(ANGLES / np.pi, [0, alpha * knee, 1], [0, knee, 1]))
    cosines = np.cos(np.outer(ANGLES, np.arange(SMOOTH)))
    smoothed = cosines @ np.linalg.lstsq(cosines, direct)[0]
    plain = formants_db(ANGLES)
    np.testing.assert_allclose(through_cepstrum(plain, alpha, read=512, kept=512), direct, atol=0.02)
    np.testing.assert_allclose(through_cepstrum(plain, alpha, read=512, kept=SMOOTH), smoothed, atol=1e-3)
    difference_db = np.abs(through_cepstrum(plain, alpha, read=SMOOTH, kept=SMOOTH) - smoothed).max()
    assert 0.02 < difference_db < 0.3 * np.abs(direct - plain).max()
