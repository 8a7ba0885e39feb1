"""The second subglottal resonance by Sg2DF and Sg2DJ (Wang 2009, section 3)."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal

import numpy as np

from asrnorm.errors import InputError
from asrnorm.voice.averages import trimmed_mean, voiced_frames
from asrnorm.voice.crossings import Crossing, Jump, find_crossings
from asrnorm.voice.frames import STEP_S
from asrnorm.voice.settings import VoiceSettings
from asrnorm.voice.tracks import Tracks

Rule = Literal["jump", "dip", "formula"]


@dataclass(frozen=True, kw_only=True)
class Detection:
    hz: float
    rule: Rule
    expected_hz: float  # Eq. 14, the middle of the search
    time_s: float | None = None  # None for the formula
    jump: Jump | None = None  # the one that Eq. 12 was applied to


def expected_sg2_hz(f3_hz: float) -> float:
    """Eq. 14."""
    return 0.636 * f3_hz - 103


def detect_sg2(tracks: Tracks, settings: VoiceSettings) -> Detection | None:
    """Sg2 from one word or utterance. None if it holds too little voiced speech."""
    frames = voiced_frames([tracks])
    if frames is None:
        return None
    return search_sg2([tracks], expected_sg2_hz(trimmed_mean(frames[1][:, 2])), settings)


def search_sg2(pieces: Sequence[Tracks], expected_hz: float, settings: VoiceSettings) -> Detection:
    """The median of what the pieces' crossings show around `expected_hz`, or that value if none shows any.

    Of two middle detections, the one nearer to the expected value counts, so the answer has one rule.
    """
    searched = () if settings.detector == "formula" else pieces
    crossings = (crossing for piece in searched for crossing in find_crossings(piece, expected_hz))
    found = sorted(filter(None, (_decide(each, settings) for each in crossings)), key=lambda each: each.hz)
    if not found:
        return Detection(hz=expected_hz, rule="formula", expected_hz=expected_hz)
    middle = found[(len(found) - 1) // 2], found[len(found) // 2]
    return min(middle, key=lambda each: abs(each.hz - expected_hz))


def _decide(crossing: Crossing, settings: VoiceSettings) -> Detection | None:
    """Sg2DF takes the largest jump. Sg2DJ needs a dip, and takes a jump only at the same time."""
    if settings.detector == "sg2df":
        jumps = crossing.jumps()
    elif dip := crossing.dip():
        jumps = [jump for jump in crossing.jumps() if abs(jump.time_s - dip.time_s) < STEP_S]
        if not jumps:
            return Detection(hz=dip.f2_hz, rule="dip", expected_hz=crossing.expected_hz, time_s=dip.time_s)
    else:
        return None
    if not jumps:
        return None
    jump = jumps[0]
    hz = settings.beta * jump.high_hz + (1 - settings.beta) * jump.low_hz  # Eq. 12
    return Detection(hz=hz, rule="jump", expected_hz=crossing.expected_hz, time_s=jump.time_s, jump=jump)


def fit_beta(detections: Sequence[Detection], true_hz: Sequence[float]) -> float:
    """Eq. 13: the β from 0 to 1 with the least squared error over the detections that used a jump."""
    known = [(each.jump, hz) for each, hz in zip(detections, true_hz, strict=True) if each.jump]
    if not known:
        raise InputError("No detection rests on a jump of F2, so β cannot be fitted. Give more diphthongs.")
    sizes_hz, rises_hz = np.transpose([(jump.high_hz - jump.low_hz, hz - jump.low_hz) for jump, hz in known])
    return float(np.clip(sizes_hz @ rises_hz / (sizes_hz @ sizes_hz), 0, 1))
