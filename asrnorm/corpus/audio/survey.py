"""One pass over an audio file, which finds all that the checks and the fingerprint need."""

import hashlib
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from asrnorm.corpus.audio.memo import Memo
from asrnorm.corpus.audio.recording import Header, Recording, Samples, open_recording, refusal, span, version_of_audio
from asrnorm.corpus.data import Utterance

NOT_FINITE = "holds samples that are NaN or infinite. Export it again."
BANDS = 32
_BLOCK_SAMPLES = 2**20
_FULL_SCALE = 0.98  # µ-law's largest sample
_SPECTRA, _WINDOW = 12, np.blackman(8 * BANDS).astype(np.float32)


@dataclass(frozen=True, eq=False, slots=True)
class Survey:
    header: Header  # with the frames that are really there
    digest: str  # the SHA-256 of the file's bytes
    cut_off: bool
    finite: bool
    silent: bool
    clipped_samples: int  # those that equal a peak at full scale
    power: NDArray[np.float32]  # in equal bands up to Nyquist, from a few frames throughout the file


_surveys: Memo[Survey] = Memo(500_000)


def survey(utterance: Utterance) -> Survey:
    """Of the utterance's whole file, which is read only once. Refuses an utterance that cannot be read."""
    version = version_of_audio(utterance)

    def scan() -> Survey:
        with open_recording(utterance, version) as recording:
            span(utterance, recording.header)  # what is too long is refused before it is decoded
            return _scan(recording)

    found = _surveys.get(version, scan)
    span(utterance, found.header)
    if not found.finite:
        raise refusal(utterance, NOT_FINITE)
    return found


def header_of(utterance: Utterance) -> Header:
    """From the survey if there has been one, and otherwise without decoding."""
    version = version_of_audio(utterance)
    if found := _surveys.known(version):
        return found.header
    with open_recording(utterance, version) as recording:
        return recording.header


def _scan(recording: Recording) -> Survey:
    header, power = recording.header, np.zeros(BANDS, np.float32)
    frames, clipped, finite, silent = 0, 0, True, True
    while frames < header.frames and len(block := recording.read(frames, _BLOCK_SAMPLES // header.channels)):
        frames += len(block)
        peaks = block.min(), block.max()
        scale = 32768.0 if block.dtype == np.int16 else 1.0
        finite = finite and bool(np.isfinite(peaks).all())
        silent = silent and bool(peaks[0] == peaks[1])
        clipped += sum(int(np.count_nonzero(block == p)) for p in peaks if abs(float(p)) >= _FULL_SCALE * scale)
        if finite and len(block) >= len(_WINDOW):
            power += _band_power(block, max(scale, -float(peaks[0]), float(peaks[1])))
    cut_off = frames < header.frames or recording.is_cut_off()
    recording.raw.seek(0)
    digest = hashlib.sha256()
    while chunk := recording.raw.read(2**17):
        digest.update(chunk)
    found = Header(header.rate, frames, header.channels)
    return Survey(found, digest.hexdigest(), cut_off, finite, silent, clipped, power)


def _band_power(block: Samples, scale: float) -> NDArray[np.float32]:
    step = max(len(block) // _SPECTRA, len(_WINDOW))
    frames = block[: len(block) // step * step].reshape(-1, step, block.shape[1])[:, : len(_WINDOW)]
    spectra = np.fft.rfft(frames.transpose(0, 2, 1) * (_WINDOW / scale))[..., 1:]
    power: NDArray[np.float32] = (np.abs(spectra) ** 2).reshape(-1, BANDS, spectra.shape[-1] // BANDS).sum(axis=(0, 2))
    return power
