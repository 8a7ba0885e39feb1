"""The frame of speech on which an experiment's figures show what warping does."""

import numpy as np
import pandas as pd
from numpy.lib.stride_tricks import sliding_window_view

from asrnorm.corpus.audio.samples import read_audio
from asrnorm.corpus.data import Utterance
from asrnorm.experiment.context import RunContext

_LINES = 512  # as in Pitz 2001
_WINDOW_S = 0.025
_FLOOR_DB = -120  # of full scale: it keeps digital silence finite


def illustrated_spectrum(context: RunContext) -> pd.DataFrame:
    """Empty unless the run's experiment draws it."""
    paper = context.settings.experiment
    if paper is None or "warped-spectra" not in paper.figures:
        return pd.DataFrame()
    return _frame_spectrum(context.corpus.test[0], context.sample_rate)


def _frame_spectrum(utterance: Utterance, sample_rate: int) -> pd.DataFrame:
    """The spectrum of the utterance's loudest frame, at the frequencies that a DCT takes its samples to be at."""
    length = round(_WINDOW_S * sample_rate)
    samples = read_audio(utterance, sample_rate=sample_rate)
    frames = sliding_window_view(np.pad(samples, (0, max(0, length - len(samples)))), length)[:: length // 2]
    loudest = int(frames.var(axis=1).argmax())
    frame = (frames[loudest] - frames[loudest].mean()) * np.hamming(length)
    hz = (np.arange(_LINES) + 0.5) * sample_rate / 2 / _LINES
    power = np.abs(np.exp(-2j * np.pi * np.outer(hz, np.arange(length)) / sample_rate) @ frame) ** 2
    return pd.DataFrame(
        {
            "utterance": utterance.id,
            "time_s": round((loudest * (length // 2) + length / 2) / sample_rate, 4),
            "hz": hz,
            "power_db": (10 * np.log10(power + 10 ** (_FLOOR_DB / 10))).round(3),
        }
    )
