"""The engines as test parameters, and speech drawn from a toy model."""

from importlib.util import find_spec

import numpy as np
import pytest

needs_pomegranate = pytest.mark.skipif(
    find_spec("pomegranate") is None, reason='the extra is not installed: pip install ".[pomegranate]"'
)
LIBRARIES = ["hmmlearn", pytest.param("pomegranate", marks=needs_pomegranate)]
ENGINES = ["native", *LIBRARIES]


def draw_frames(rng, model, pdfs):
    """One frame from each of these pdfs."""
    mixtures = model.mixtures
    owned = [mixtures.owned_by(pdf) for pdf in pdfs]
    drawn = [each.start + rng.choice(each.stop - each.start, p=mixtures.weights[each]) for each in owned]
    return rng.normal(mixtures.means[drawn], np.sqrt(mixtures.variances[drawn])).astype(np.float32)


def speak(rng, model, phones):
    """Features of the phones, and each frame's phone before, phone, phone after and position in the phone."""
    padded = [0, *phones, 0]
    states = [(*padded[i : i + 3], position) for i in range(len(phones)) for position in range(3)]
    contexts = np.repeat(states, rng.integers(1, 5, len(states)), axis=0)
    pdfs = [model.tying.pdfs(*context)[position] for *context, position in contexts.tolist()]
    return draw_frames(rng, model, pdfs), contexts
