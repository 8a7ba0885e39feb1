from dataclasses import replace

import numpy as np
import pytest

from asrnorm.corpus.synthetic.voice import draw_voice


@pytest.mark.parametrize("group", ["men", "women", "children"])
def test_sg2_lies_up_to_100_hz_off_equation_14(group):
    rng = np.random.default_rng(0)
    voices = [draw_voice(group, rng) for _ in range(100)]
    offsets_hz = [voice.sg2_hz - (0.636 * voice.f3_hz - 103) for voice in voices]
    assert -100 <= min(offsets_hz) < -80
    assert 80 < max(offsets_hz) <= 100
    assert all(voice.sg1_hz < voice.sg2_hz < voice.sg3_hz for voice in voices)


def test_a_given_scale_changes_the_tract_alone():
    drawn = draw_voice("men", np.random.default_rng(0))
    given = draw_voice("men", np.random.default_rng(0), scale=1.25)
    assert given == replace(drawn, tract_length_cm=14.0)
    assert given.scale == 1.25
