"""An utterance's samples, and what its file's header says."""

import hashlib
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import soundfile
from numpy.typing import NDArray

from asrnorm.corpus.data import Utterance
from asrnorm.errors import InputError

END_TOLERANCE_S = 0.01  # a time written with two decimals may be rounded up past the file's end


@dataclass(frozen=True)
class AudioInfo:
    rate: int
    duration_s: float  # of the utterance, which may be a segment of the file
    channels: int


def audio_info(utterance: Utterance) -> AudioInfo:
    """Reads the header only. Refuses an utterance that is empty or is not within its file."""
    with _open(utterance) as file:
        first, last = _span(utterance, file)
        return AudioInfo(file.samplerate, (last - first) / file.samplerate, file.channels)


def read_audio(utterance: Utterance, *, sample_rate: int) -> NDArray[np.float32]:
    """One channel at `sample_rate` Hz, shape (samples,), within [-1, 1]."""
    with _open(utterance) as file:
        first, last = _span(utterance, file)
        file.seek(first)
        frames = file.read(last - first, dtype="float32", always_2d=True)
        rate = file.samplerate
    if not len(frames):
        raise _refusal(utterance, "is cut off before the utterance. Copy it again.")
    samples = frames.mean(axis=1) if utterance.channel is None else frames[:, utterance.channel - 1]
    if not np.isfinite(samples).all():
        raise _refusal(utterance, "holds samples that are NaN or infinite. Export it again.")
    if rate != sample_rate:
        from scipy.signal import resample_poly

        samples = resample_poly(samples, sample_rate, rate)
    # Float files and the resampler's ripple can pass full scale. Clipping them would distort the spectrum.
    return np.asarray(samples / max(1.0, np.abs(samples).max()), dtype=np.float32)


def audio_digest(path: Path) -> str:
    """The SHA-256 of a file's bytes."""
    try:
        with path.open("rb") as file:
            return hashlib.file_digest(file, "sha256").hexdigest()
    except OSError as error:
        raise InputError(f"{path} cannot be opened ({error.strerror}). Check the path.") from error


@contextmanager
def _open(utterance: Utterance) -> Iterator[soundfile.SoundFile]:
    try:
        # Given a descriptor and no name, libsndfile has to know the format by the content.
        with utterance.path.open("rb") as raw, soundfile.SoundFile(raw.fileno(), closefd=False) as file:
            yield file
    except OSError as error:
        raise _refusal(utterance, f"cannot be opened ({error.strerror}). Check the path.") from error
    except soundfile.LibsndfileError as error:
        cause = error.error_string.rstrip(".")
        raise _refusal(utterance, f"is not readable audio ({cause}). Convert it to WAV or FLAC.") from error


def _span(utterance: Utterance, file: soundfile.SoundFile) -> tuple[int, int]:
    """The utterance's first sample, and the one after its last."""
    if not file.frames:
        raise _refusal(utterance, "holds no samples. Replace it or leave it out.")
    if utterance.channel is not None and not 1 <= utterance.channel <= file.channels:
        raise _refusal(utterance, f"has no channel {utterance.channel}. Name one from 1 to {file.channels}.")
    length_s = file.frames / file.samplerate
    end_s = length_s if utterance.end_s is None else utterance.end_s
    segment = f"the segment from {utterance.start_s:g} to {end_s:g} s"
    if max(utterance.start_s, end_s) > length_s + END_TOLERANCE_S:
        raise _refusal(utterance, f"lasts {length_s:g} s, so {segment} is past its end. Give times in seconds.")
    first, last = round(utterance.start_s * file.samplerate), min(round(end_s * file.samplerate), file.frames)
    if not 0 <= first < last:
        raise _refusal(utterance, f"has no samples in {segment}. Correct the times.")
    return first, last


def _refusal(utterance: Utterance, cause: str) -> InputError:
    origin = f"{utterance.origin}: " if utterance.origin else ""
    return InputError(f"{origin}{utterance.path} {cause}")
