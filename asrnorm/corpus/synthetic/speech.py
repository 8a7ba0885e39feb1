"""Make a voice speak."""

from collections.abc import Sequence

import numpy as np

from asrnorm.arrays import FloatArray
from asrnorm.corpus.synthetic.gestures import plan_gestures
from asrnorm.corpus.synthetic.phones import LEXICON
from asrnorm.corpus.synthetic.source import fade, frication_noise, glottal_source, room_noise
from asrnorm.corpus.synthetic.tracks import FRAME_RATE_HZ, Tracks, articulate
from asrnorm.corpus.synthetic.tract import resonate
from asrnorm.corpus.synthetic.voice import Voice
from asrnorm.errors import InputError

_PEAK = (0.2, 0.7)
_VOWEL_RAMP_S = 0.02


def speak(voice: Voice, words: Sequence[str], rng: np.random.Generator) -> FloatArray:
    """A string of digits with silence around it, as float32 samples within ±1 at 16 kHz."""
    if not words or any(word not in LEXICON for word in words):
        raise InputError(f"A synthetic voice cannot say {words!r}. Give one or more of {', '.join(LEXICON)}.")
    return _render(voice, articulate(voice, plan_gestures(voice, words, rng), rng), rng)


def sing(
    voice: Voice,
    formants_hz: FloatArray | Sequence[Sequence[float]],
    rng: np.random.Generator,
    *,
    duration_s: float,
) -> FloatArray:
    """A vowel or diphthong on the voice's level pitch, without silence. Samples are as from `speak`.

    `formants_hz` is (points, 3): F1 to F3 at evenly spaced times from start to end, joined by straight
    lines. They are in the speaker's Hz, before the subglottal resonances push them aside.
    """
    frames = round(duration_s * FRAME_RATE_HZ)
    points = np.arange(len(formants_hz))
    position = np.linspace(0, points[-1], frames)
    tracks = Tracks(
        formants_hz=np.column_stack([np.interp(position, points, hz) for hz in np.transpose(formants_hz)]),
        f0_hz=np.full(frames, voice.f0_hz),
        voicing=fade(frames, _VOWEL_RAMP_S * FRAME_RATE_HZ),
        aspiration=np.zeros(frames),
        nasality=np.zeros(frames),
    )
    return _render(voice, tracks, rng)


def _render(voice: Voice, tracks: Tracks, rng: np.random.Generator) -> FloatArray:
    voiced = resonate(voice, tracks, glottal_source(voice, tracks, rng))
    voiced /= voiced[tracks.voicing > tracks.voicing.max() / 2].std()
    samples = voiced.ravel() + frication_noise(voice, tracks, rng)
    samples += room_noise(len(samples), rng) * 10 ** (-voice.snr_db / 20)
    return samples * (rng.uniform(*_PEAK) / float(np.abs(samples).max()))
