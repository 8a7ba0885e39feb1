"""Telling speech from silence by energy alone."""

import numpy as np

from asrnorm.arrays import BoolArray, FloatArray

# Speech lies at least this far from an utterance's quiet level to its loud one.
_SPEECH_LEVEL = 0.3


def speech_frames(log_energy: FloatArray) -> BoolArray:
    """At least one frame of any utterance that has frames. The levels are the 5th and the 95th percentile."""
    if not len(log_energy):
        return np.zeros(0, bool)
    ordered, tail = np.sort(log_energy), len(log_energy) // 20
    quiet, loud = ordered[tail], ordered[-1 - tail]
    return np.asarray(log_energy >= quiet + _SPEECH_LEVEL * (loud - quiet))
