"""Averages over frames that a few mistracked ones cannot move."""

from collections.abc import Sequence

import numpy as np

from asrnorm.arrays import FloatArray
from asrnorm.voice.tracks import Tracks

_LEAST_FRAMES = 7
_TRIMMED_SHARE = 0.2


def voiced_frames(pieces: Sequence[Tracks]) -> tuple[FloatArray, FloatArray] | None:
    """The pitch, (frames,), and formants, (frames, 3), of all voiced frames. None if they are too few."""
    if sum(np.count_nonzero(piece.voiced) for piece in pieces) < _LEAST_FRAMES:
        return None
    f0_hz = np.concatenate([piece.f0_hz for piece in pieces])
    formants_hz = np.concatenate([piece.formants_hz for piece in pieces])
    return f0_hz[f0_hz > 0], formants_hz[f0_hz > 0]


def trimmed_mean(values: FloatArray) -> float:
    """Without the lowest and the highest fifth. SciPy's takes too long to import."""
    cut = int(_TRIMMED_SHARE * len(values))
    return float(np.sort(values)[cut : len(values) - cut].mean())
