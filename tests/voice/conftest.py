import re
from dataclasses import replace

import numpy as np
import pytest

from asrnorm.corpus.synthetic.speech import sing
from asrnorm.corpus.synthetic.voice import draw_voice
from asrnorm.voice.tracks import track_voice


@pytest.fixture
def rng():
    return np.random.default_rng(7)


@pytest.fixture
def vowel(rng):
    """A group's voice without subglottal resonances, the formants of its "eh", and 0.4 s of it."""

    def make(group):
        voice = replace(draw_voice(group, rng), coupling_hz=0, snr_db=40)
        formants_hz = voice.scale * np.array([570, 1760, 2550])
        return voice, formants_hz, sing(voice, [formants_hz] * 2, rng, duration_s=0.4)

    return make


@pytest.fixture
def diphthong(rng):
    """The tracks of a voice's "ai"."""

    def make(voice):
        ends_hz = voice.scale * np.array([(730, 1150, 2500), (450, 1900, 2500)])
        return track_voice(sing(voice, ends_hz, rng, duration_s=0.3), 16000)

    return make


@pytest.fixture
def hillenbrand_table(test_data):
    """Each recording's numbers in one of the corpus's tables, NaN where nothing was measured."""

    def read(name):
        lines = (test_data / "corpora/hillenbrand" / name).read_text().splitlines()
        rows = (line.split() for line in lines if re.match(r"[mwbg]\d\d[a-z]{2} ", line))
        return {word: np.array([float(cell) or np.nan for cell in cells]) for word, *cells in rows}

    return read
