"""From gestures to the smooth tracks that drive the source and the tract."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from asrnorm.arrays import FloatArray
from asrnorm.corpus.synthetic.phones import Frication, Gesture
from asrnorm.corpus.synthetic.voice import Voice

SAMPLE_RATE_HZ = 16000
FRAME_RATE_HZ = 250

# How long each articulator takes to get from one gesture to the next.
_TONGUE_S = 0.09
_VELUM_S = 0.05
_GLOTTIS_S = 0.03

_DECLINATION = 0.16  # the fall of log f0 over an utterance
_INTONATION_SPREAD = 0.06
_INTONATION_STEP_S = 0.2


@dataclass(frozen=True, kw_only=True, eq=False)
class Tracks:
    """A value for each frame: `formants_hz` is (frames, 3), in the speaker's Hz, and the others (frames,)."""

    formants_hz: FloatArray
    f0_hz: FloatArray
    voicing: FloatArray
    aspiration: FloatArray
    nasality: FloatArray
    frications: tuple[tuple[int, int, Frication], ...] = ()  # each with its first frame and its length


def articulate(voice: Voice, gestures: Sequence[Gesture], rng: np.random.Generator) -> Tracks:
    """Run the gestures into each other. Near a boundary, the more dominant one gets its way."""
    lengths = [max(2, round(gesture.duration_s * FRAME_RATE_HZ)) for gesture in gestures]
    starts = np.cumsum([0, *lengths[:-1]]).tolist()
    voicing, aspiration, nasality, dominance = np.repeat(
        [(each.voicing, each.aspiration, each.nasality, each.dominance) for each in gestures], lengths, axis=0
    ).T
    pulls = _formant_targets_hz(gestures, lengths).T * dominance
    formants_hz = np.array([_smooth(pull, _TONGUE_S) for pull in pulls]) / _smooth(dominance, _TONGUE_S)
    return Tracks(
        formants_hz=voice.scale * formants_hz.T,
        f0_hz=voice.f0_hz * _intonation(sum(lengths), rng),
        voicing=_smooth(voicing, _GLOTTIS_S),
        aspiration=_smooth(aspiration, _GLOTTIS_S),
        nasality=_smooth(nasality, _VELUM_S),
        frications=tuple(
            (start, length, gesture.frication)
            for start, length, gesture in zip(starts, lengths, gestures, strict=True)
            if gesture.frication
        ),
    )


def _formant_targets_hz(gestures: Sequence[Gesture], lengths: Sequence[int]) -> FloatArray:
    """(frames, 3). A glide holds its first target for a while before it moves."""
    first = np.repeat([gesture.formants_hz for gesture in gestures], lengths, axis=0)
    last = np.repeat([gesture.glide_hz or gesture.formants_hz for gesture in gestures], lengths, axis=0)
    elapsed = np.concatenate([np.arange(length) / length for length in lengths])
    progress = np.interp(elapsed, (0.25, 0.9), (0, 1))
    targets_hz: FloatArray = first + progress[:, None] * (last - first)
    return targets_hz


def _intonation(frames: int, rng: np.random.Generator) -> FloatArray:
    """Factors on f0: random rises and falls about a falling line."""
    turns = 2 + int(frames / FRAME_RATE_HZ / _INTONATION_STEP_S)
    log_f0 = rng.normal(np.linspace(_DECLINATION / 2, -_DECLINATION / 2, turns), _INTONATION_SPREAD)
    return np.exp(np.interp(np.linspace(0, turns - 1, frames), np.arange(turns), log_f0))


def _smooth(track: FloatArray, span_s: float) -> FloatArray:
    reach = round(span_s * FRAME_RATE_HZ / 2)
    window = np.hanning(2 * reach + 1)
    held = track.take(np.arange(-reach, len(track) + reach), mode="clip")
    return np.convolve(held, window / window.sum(), mode="valid")
