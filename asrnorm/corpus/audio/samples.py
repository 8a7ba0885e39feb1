"""An utterance's samples, and what its file's header says."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from asrnorm.corpus.audio.recording import open_recording, refusal, span, version_of_audio
from asrnorm.corpus.audio.survey import NOT_FINITE, header_of
from asrnorm.corpus.data import Utterance


@dataclass(frozen=True)
class AudioInfo:
    rate: int
    duration_s: float  # of the utterance, which may be a segment of the file
    channels: int


def audio_info(utterance: Utterance) -> AudioInfo:
    """Reads the header at most. Refuses an utterance that is empty, too long or not within its file."""
    header = header_of(utterance)
    first, last = span(utterance, header)
    return AudioInfo(header.rate, (last - first) / header.rate, header.channels)


def read_audio(utterance: Utterance, *, sample_rate: int) -> NDArray[np.float32]:
    """One channel at `sample_rate` Hz, shape (samples,), within [-1, 1] but for the noise that it carries."""
    with open_recording(utterance, version_of_audio(utterance)) as recording:
        header = recording.header
        first, last = span(utterance, header)
        frames = recording.read(first, last - first)
    if not len(frames):
        raise refusal(utterance, "is cut off before the utterance. Copy it again.")
    samples: NDArray[np.float32]
    if utterance.channel or header.channels == 1:
        samples = frames[:, (utterance.channel or 1) - 1].astype(np.float32)
    else:
        samples = frames.mean(axis=1, dtype=np.float32)
    if frames.dtype == np.int16:
        samples *= 1 / 32768
    if header.rate != sample_rate:
        from asrnorm.corpus.audio.resample import resample

        if frames.dtype != np.int16 and not np.isfinite(samples).all():
            raise refusal(utterance, NOT_FINITE)
        samples = resample(samples, from_rate=header.rate, to_rate=sample_rate)
    # Float files and the resampler's ripple can pass full scale. Clipping them would distort the spectrum.
    peak = max(samples.max(), -samples.min())
    if not np.isfinite(peak):
        raise refusal(utterance, NOT_FINITE)
    if peak > 1:
        samples /= peak
    return utterance.noise.added_to(samples, utterance.id, sample_rate=sample_rate) if utterance.noise else samples
