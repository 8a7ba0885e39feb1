from dataclasses import replace

import numpy as np
import pytest
from scipy.optimize import minimize_scalar

from asrnorm.corpus.synthetic.voice import POPULATIONS, draw_voice
from asrnorm.errors import InputError
from asrnorm.voice.crossings import Jump
from asrnorm.voice.settings import VoiceSettings
from asrnorm.voice.sg2 import Detection, detect_sg2, fit_beta, search_sg2
from asrnorm.voice.tracks import Tracks

SG2DJ, SG2DF, FORMULA = (VoiceSettings(detector=name) for name in ("sg2dj", "sg2df", "formula"))
EXPECTED_HZ = 1487  # Eq. 14 for an F3 of 2500 Hz


def glide(*, jump_from_hz=None, jump_hz=80, dip_hz=None):
    """F2 rises by 20 Hz a frame. The pitch is so low that the harmonics leave no ripple."""
    f2_hz = np.arange(1100.0, 1900, 20)
    if jump_from_hz:
        f2_hz[f2_hz > jump_from_hz] += jump_hz - 20
    energy_db = -f2_hz / 100 - (8 / (1 + ((f2_hz - dip_hz) / 90) ** 2) if dip_hz else 0)
    level = np.ones(len(f2_hz))
    return Tracks(
        times_s=np.arange(len(f2_hz)) / 100,
        f0_hz=20 * level,
        formants_hz=np.column_stack([500 * level, f2_hz, 2500 * level]),
        f2_energy_db=energy_db,
        energy_db=level,
    )


@pytest.mark.parametrize("settings", [SG2DJ, SG2DF])
def test_a_jump_at_the_dip_gives_equation_12(settings):
    found = detect_sg2(glide(jump_from_hz=1500, dip_hz=1540), replace(settings, beta=0.25))
    assert (found.rule, found.hz, found.expected_hz) == ("jump", 1520, pytest.approx(EXPECTED_HZ))
    assert found.time_s == pytest.approx(0.205)


def test_a_falling_jump_gives_the_same():
    rising = glide(jump_from_hz=1500, dip_hz=1540)
    falling = replace(rising, formants_hz=rising.formants_hz[::-1], f2_energy_db=rising.f2_energy_db[::-1])
    assert detect_sg2(falling, replace(SG2DJ, beta=0.25)).hz == 1520


def test_a_dip_without_a_jump_gives_the_f2_around_it():
    found = detect_sg2(glide(dip_hz=1440), SG2DJ)
    assert (found.rule, found.hz, found.time_s) == ("dip", pytest.approx(1440, abs=5), 0.17)
    assert detect_sg2(glide(dip_hz=1440), SG2DF).rule == "formula"


def test_a_dip_overrules_a_jump_elsewhere():
    tracks = glide(jump_from_hz=1520, dip_hz=1420)
    found = detect_sg2(tracks, SG2DJ)
    assert (found.rule, found.hz) == ("dip", pytest.approx(1420, abs=5))
    assert detect_sg2(tracks, replace(SG2DF, beta=0.5)).hz == 1560


@pytest.mark.parametrize(
    ("tracks", "settings"),
    [
        (glide(), SG2DJ),
        (glide(jump_from_hz=1500), SG2DJ),
        (glide(jump_from_hz=1600), SG2DF),
        (glide(jump_from_hz=1500, jump_hz=45), SG2DF),
        (glide(jump_from_hz=1320, jump_hz=320), SG2DF),
        (glide(dip_hz=1440).between(0, 0.2), SG2DJ),
        (glide(jump_from_hz=1500, dip_hz=1540), FORMULA),
    ],
    ids=["nothing", "no dip", "far jump", "small jump", "huge jump", "no crossing", "not asked"],
)
def test_otherwise_equation_14_answers(tracks, settings):
    found = detect_sg2(tracks, settings)
    assert (found.rule, found.hz, found.time_s) == ("formula", pytest.approx(EXPECTED_HZ), None)


def test_too_few_frames_give_no_detection():
    assert detect_sg2(glide().between(0, 0.05), SG2DJ) is None


def test_words_without_a_dip_and_one_stray_word_do_not_move_the_estimate():
    words = [glide(dip_hz=hz) for hz in (1430, None, 1570, None, None, 1420)]
    assert search_sg2(words, EXPECTED_HZ, SG2DJ).hz == pytest.approx(1430, abs=5)


def test_sg2dj_is_within_40_hz_on_synthetic_diphthongs_and_beats_the_others(diphthong, rng):
    voices = [draw_voice(group, rng) for group in POPULATIONS for _ in range(25)]
    takes = [(diphthong(voice), voice.sg2_hz) for voice in voices]
    joint, *others = (
        np.sqrt(np.mean([(detect_sg2(take, settings).hz - hz) ** 2 for take, hz in takes]))
        for settings in (SG2DJ, SG2DF, FORMULA)
    )
    assert joint < 40 < min(others)


def test_a_childs_harmonics_are_not_taken_for_a_dip(diphthong, rng):
    voices = [replace(draw_voice("children", rng), coupling_hz=0) for _ in range(30)]
    assert sum(detect_sg2(diphthong(voice), SG2DJ).rule != "formula" for voice in voices) <= 3


def test_beta_minimizes_equation_13(rng):
    low, size = rng.uniform(1400, 1500, 20), rng.uniform(50, 300, 20)
    true_hz = low + 0.7 * size + rng.normal(0, 20, 20)
    jumps = [
        Detection(hz=0, rule="jump", expected_hz=0, jump=Jump(0, *ends)) for ends in zip(low, low + size, strict=True)
    ]
    best = minimize_scalar(lambda beta: np.mean((beta * (low + size) + (1 - beta) * low - true_hz) ** 2))
    dip = Detection(hz=0, rule="dip", expected_hz=0)
    assert fit_beta([dip, *jumps], [9000, *true_hz]) == pytest.approx(best.x)
    assert fit_beta(jumps, true_hz + 500) == 1
    with pytest.raises(InputError, match="No detection rests on a jump"):
        fit_beta([dip], [1500])
