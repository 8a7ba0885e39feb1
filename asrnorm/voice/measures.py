"""One speaker's pitch, formants and subglottal resonances, from any number of words."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal

import numpy as np

from asrnorm.voice.adults import adult_sg1_hz, adult_sg2_hz, adult_sg3_hz
from asrnorm.voice.averages import trimmed_mean, voiced_frames
from asrnorm.voice.settings import VoiceSettings
from asrnorm.voice.sg2 import Rule, expected_sg2_hz, search_sg2
from asrnorm.voice.tracks import Tracks

_SG1_BY_SG2 = 601 / 1419  # Arsikere's adults

# The border between women and children: an F3 at a pitch, which falls as the pitch rises.
_BORDER_F3_HZ, _BORDER_F0_HZ, _BORDER_EXPONENT = 3000.0, 230.0, 0.25

# No human voice lies outside these.
_F3_RANGE_HZ = (1400.0, 5000.0)
_SG1_RANGE_HZ = (300.0, 1400.0)
_SG2_RANGE_HZ = (800.0, 3100.0)


@dataclass(frozen=True, kw_only=True)
class Measures:
    """`sg1_hz` to `sg3_hz` are Arsikere's, by the estimator of the age class.

    `detected_sg2_hz` is Wang's, by the same detector for every age, so that its bias cancels in a ratio.
    """

    f0_hz: float
    f1_hz: float
    f2_hz: float
    f3_hz: float
    child: bool
    sg1_hz: float
    sg2_hz: float
    sg3_hz: float | None  # None for a child
    sg2_rule: Rule | Literal["regression"]
    detected_sg2_hz: float
    detected_rule: Rule


def measure_voice(pieces: Sequence[Tracks], settings: VoiceSettings) -> Measures | None:
    """Pool one speaker's words or utterances. None if they hold too little that sounds like a voice."""
    frames = voiced_frames(pieces)
    if frames is None:
        return None
    pitches_hz, formants_hz = frames
    f0_hz = float(np.median(pitches_hz))
    f1_hz, f2_hz, f3_hz = map(trimmed_mean, formants_hz.T)
    detection = search_sg2(pieces, expected_sg2_hz(f3_hz), settings)

    child = _sounds_young(f0_hz, f3_hz) if settings.age_class == "auto" else settings.age_class == "child"
    if child:
        sg1_hz, sg2_hz = _SG1_BY_SG2 * detection.hz, detection.hz
    else:
        sg1_hz = trimmed_mean(adult_sg1_hz(pitches_hz, formants_hz))
        sg2_hz = trimmed_mean(adult_sg2_hz(formants_hz))
    ranges = ((f3_hz, _F3_RANGE_HZ), (sg1_hz, _SG1_RANGE_HZ), (sg2_hz, _SG2_RANGE_HZ))
    if not (all(low < hz < high for hz, (low, high) in ranges) and sg1_hz < sg2_hz < f3_hz):
        return None
    return Measures(
        f0_hz=f0_hz,
        f1_hz=f1_hz,
        f2_hz=f2_hz,
        f3_hz=f3_hz,
        child=child,
        sg1_hz=sg1_hz,
        sg2_hz=sg2_hz,
        sg3_hz=None if child else adult_sg3_hz(sg2_hz),
        sg2_rule=detection.rule if child else "regression",
        detected_sg2_hz=detection.hz,
        detected_rule=detection.rule,
    )


def _sounds_young(f0_hz: float, f3_hz: float) -> bool:
    return bool(f3_hz * (f0_hz / _BORDER_F0_HZ) ** _BORDER_EXPONENT > _BORDER_F3_HZ)
