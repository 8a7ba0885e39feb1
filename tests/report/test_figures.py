import numpy as np
import pytest
from matplotlib.figure import Figure

from asrnorm.report.figures import curve_panels, enrolment_panels
from asrnorm.report.voice_figures import example_panels, plane_panels

ERRORS = {
    ("none", "all", "1"): [[5]],
    ("a", "all", "1"): [[1]],
    ("a", "10", "1"): [[2]],
    ("a", "4", "1"): [[3], [4]],
    ("b", "10", "0.5"): [[1]],
    ("b", "4", "0.5"): [[1]],
    ("b", "10", "1"): [[1]],
}


def drawn(panel):
    axes = Figure().add_subplot()
    panel.draw(axes)
    return axes


def test_wer_is_drawn_against_rising_enrolment(from_errors):
    full, half = enrolment_panels(from_errors(ERRORS))
    assert list(full.x.ticks.values()) == ["4", "10", "all"]
    np.testing.assert_equal(
        {name: list(line.points[:, 1]) for name, line in full.legend.items()},
        {"none": [50, 50], "a": [35, 20, 10], "b": [np.nan, 10, np.nan]},
    )
    assert half.subtitle == "made-up, mfcc, 50% data"
    assert list(half.legend) == ["b"]


def test_a_method_has_one_panel_for_its_most_words_and_data(from_errors):
    titles = [panel.title for panel in curve_panels(from_errors(ERRORS))]
    assert titles == ["a (all words, 100% data)", "b (10 words, 100% data)"]


def test_an_example_shows_the_track_both_values_and_the_moment(make_record, make_voices):
    jump, formula = example_panels(make_record(voices=make_voices()))
    assert jump.title == "u1, five; rule: jump"
    _, detected, expected, moment = drawn(jump).lines
    assert (detected.get_ydata()[0], expected.get_ydata()[0], moment.get_xdata()[0]) == (1812, 1750, 0.1)
    assert len(drawn(formula).lines) == 3


def test_the_right_warp_lays_the_test_speaker_over_the_training_speaker(make_record, make_voices):
    before, after = map(drawn, plane_panels(make_record(voices=make_voices())))
    for axes, scale in [(before, 1.25), (after, 1)]:
        train, test = (np.asarray(dots.get_offsets()) for dots in axes.collections)
        np.testing.assert_allclose(test, scale * train)
        _, _, sg1, sg2 = axes.lines
        assert [sg1.get_xdata()[0], sg2.get_ydata()[0]] == pytest.approx([scale * 600, scale * 1400])
    assert before.get_ylim() == after.get_ylim()
