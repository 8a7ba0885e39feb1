"""One pass over an audio file, which finds all that the checks and the fingerprint need."""

import hashlib
import math
from dataclasses import dataclass, field

import numpy as np
from numpy.typing import NDArray

from asrnorm.corpus.audio.memo import Memo
from asrnorm.corpus.audio.recording import open_recording, refusal, span, version_of_audio
from asrnorm.corpus.audio.stream import Header, Recording, Samples
from asrnorm.corpus.data import Utterance

NOT_FINITE = "holds samples that are NaN or infinite. Export it again."
BANDS = 32
_BLOCK_SAMPLES = 2**20
_FULL_SCALE = 0.98  # µ-law's largest sample
_SPECTRA, _WINDOW = 12, np.blackman(8 * BANDS).astype(np.float32)


@dataclass(eq=False, slots=True)
class Signal:
    """What is known of one channel, or of the channels' average."""

    finite: bool = True
    low: float = math.inf
    high: float = -math.inf
    clipped_samples: int = 0  # those that equal a peak at full scale
    variance: float = 0.0  # summed over the samples, in a file of several channels
    # In equal bands up to Nyquist, from a few frames throughout the file.
    power: NDArray[np.float32] = field(default_factory=lambda: np.zeros(BANDS, np.float32))

    @property
    def silent(self) -> bool:
        return self.low == self.high


@dataclass(frozen=True, eq=False, slots=True)
class Survey:
    header: Header  # with the frames that are really there
    digest: str  # the SHA-256 of the file's bytes
    cut_off: bool
    channels: tuple[Signal, ...]
    average: Signal

    def signal(self, channel: int | None) -> Signal:
        """What an utterance that names this channel reads."""
        return self.channels[channel - 1] if channel else self.average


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
    if not found.signal(utterance.channel).finite:
        raise refusal(utterance, NOT_FINITE)
    return found


def header_of(utterance: Utterance) -> Header:
    """From the survey if there has been one, and otherwise without decoding where the format allows."""
    version = version_of_audio(utterance)
    if found := _surveys.known(version):
        return found.header
    with open_recording(utterance, version) as recording:
        return recording.header


def _scan(recording: Recording) -> Survey:
    header, frames = recording.header, 0
    channels = tuple(Signal() for _ in range(header.channels))
    average = Signal() if header.channels > 1 else channels[0]
    while frames < header.frames and len(block := recording.read(frames, _BLOCK_SAMPLES // header.channels)):
        frames += len(block)
        scale = 32768.0 if block.dtype == np.int16 else 1.0
        if header.channels == 1:
            _add(average, block[:, 0], scale)
            continue
        with np.errstate(invalid="ignore", over="ignore"):
            rows = np.ascontiguousarray(block.T, np.float32)
            for signal, samples in zip((*channels, average), (*rows, rows.mean(axis=0)), strict=True):
                _add(signal, samples, scale)
                signal.variance += float(samples.var()) * len(samples)
    cut_off = frames < header.frames or recording.is_cut_off()
    recording.raw.seek(0)
    digest = hashlib.sha256()
    while chunk := recording.raw.read(2**17):
        digest.update(chunk)
    found = Header(header.rate, frames, header.channels)
    return Survey(found, digest.hexdigest(), cut_off, channels, average)


def _add(signal: Signal, samples: Samples, scale: float) -> None:
    low, high = samples.min(), samples.max()
    signal.finite = signal.finite and bool(np.isfinite((low, high)).all())
    signal.low, signal.high = min(signal.low, float(low)), max(signal.high, float(high))
    peaks = (peak for peak in {low, high} if abs(float(peak)) >= _FULL_SCALE * scale)
    signal.clipped_samples += sum(int(np.count_nonzero(samples == peak)) for peak in peaks)
    if signal.finite and len(samples) >= len(_WINDOW):
        signal.power += _band_power(samples, max(scale, -float(low), float(high)))


def _band_power(samples: Samples, scale: float) -> NDArray[np.float32]:
    step = max(len(samples) // _SPECTRA, len(_WINDOW))
    frames = samples[: len(samples) // step * step].reshape(-1, step)[:, : len(_WINDOW)]
    spectra = np.fft.rfft(frames * (_WINDOW / scale))[:, 1:]
    power: NDArray[np.float32] = (np.abs(spectra) ** 2).reshape(-1, BANDS, spectra.shape[-1] // BANDS).sum(axis=(0, 2))
    return power
