"""From words to gestures: what one speaker does on one occasion."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from asrnorm.arrays import FloatArray
from asrnorm.corpus.synthetic.phones import (
    LEXICON,
    NEUTRAL_HZ,
    PHONES,
    Formants,
    Frication,
    Gesture,
    silence,
)
from asrnorm.corpus.synthetic.voice import Voice

_EDGE_S = (0.12, 0.25)
_PAUSE_S = (0.05, 0.25)
_PAUSE_CHANCE = 0.2
_FINAL_LENGTHENING = 1.2
_WORD_DURATION_SPREAD = 0.15
_GESTURE_DURATION_SPREAD = 0.2
_WORD_LEVEL_SPREAD_DB = 2.5
_FRICATION_SPREAD_DB = 4.0
# A word's reduction is how far it falls back towards the neutral tract, from 0 to 1. Most words are clear.
# The few that are mumbled, and so also short and faint, cause the errors that no warp repairs.
_REDUCTION_BETA = (0.8, 2.8)
_REDUCTION_SHORTENING = 0.6
_REDUCTION_DB = -10.0
_FORMANT_FREEDOM = np.array([1.0, 1.0, 0.5])  # the tongue moves F3 less than F1 and F2
_LEAST_GAP_HZ = 200  # chance must not make two formants change places


def plan_gestures(voice: Voice, words: Sequence[str], rng: np.random.Generator) -> list[Gesture]:
    """The gestures of an utterance, silences included. Frequencies are still the reference man's."""
    accent = _accent(voice)
    gestures = [silence(rng.uniform(*_EDGE_S))]
    for word in words[:-1]:
        gestures += _word(voice, accent, word, rng, stretch=1.0)
        if rng.random() < _PAUSE_CHANCE:
            gestures.append(silence(rng.uniform(*_PAUSE_S)))
    gestures += _word(voice, accent, words[-1], rng, stretch=_FINAL_LENGTHENING)
    return [*gestures, silence(rng.uniform(*_EDGE_S))]


def _accent(voice: Voice) -> dict[str, FloatArray]:
    """Log factors on F1 to F3 of each phone. They sum to zero, lest they pass for another tract length."""
    shifts = np.random.default_rng(voice.accent_seed).normal(0, voice.accent_spread, (len(PHONES), 3))
    audible_s = [sum(gesture.duration_s * gesture.voicing for gesture in phone) for phone in PHONES.values()]
    return dict(zip(PHONES, shifts - np.average(shifts, axis=0, weights=audible_s), strict=True))


def _word(
    voice: Voice, accent: dict[str, FloatArray], word: str, rng: np.random.Generator, *, stretch: float
) -> list[Gesture]:
    pronunciation = LEXICON[word][rng.integers(len(LEXICON[word]))]
    reduction = rng.beta(*_REDUCTION_BETA)
    stretch *= rng.lognormal(-_REDUCTION_SHORTENING * reduction, _WORD_DURATION_SPREAD) / voice.tempo
    level_db = rng.normal(_REDUCTION_DB * reduction, _WORD_LEVEL_SPREAD_DB)
    gestures = []
    for phone in pronunciation:
        factors = np.exp(_FORMANT_FREEDOM * (accent[phone] + rng.normal(0, voice.token_spread, 3)))
        noise_db = level_db + rng.normal(0, _FRICATION_SPREAD_DB)
        gestures += [
            replace(
                gesture,
                duration_s=gesture.duration_s * stretch * rng.lognormal(0, _GESTURE_DURATION_SPREAD),
                formants_hz=_move(gesture.formants_hz, factors, reduction),
                glide_hz=gesture.glide_hz and _move(gesture.glide_hz, factors, reduction),
                voicing=gesture.voicing * 10 ** (level_db / 20),
                frication=gesture.frication and _vary(gesture.frication, factors[2], noise_db),
            )
            for gesture in PHONES[phone]
        ]
    return gestures


def _move(formants_hz: Formants, factors: FloatArray, reduction: float) -> Formants:
    f1, f2, f3 = (
        factor * (hz + reduction * (neutral_hz - hz))
        for hz, neutral_hz, factor in zip(formants_hz, NEUTRAL_HZ, factors.tolist(), strict=True)
    )
    f2 = max(f2, f1 + _LEAST_GAP_HZ)
    return f1, f2, max(f3, f2 + _LEAST_GAP_HZ)


def _vary(frication: Frication, factor: float, gain_db: float) -> Frication:
    resonances_hz = tuple((centre * factor, bandwidth) for centre, bandwidth in frication.resonances_hz)
    return Frication(frication.level_db + gain_db, resonances_hz)
