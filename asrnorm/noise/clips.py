"""Short pieces of recordings without their silence, and a stretch of noise that is joined from them."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import lru_cache
from itertools import pairwise
from math import ceil

import numpy as np

from asrnorm.arrays import FloatArray
from asrnorm.corpus.audio.resample import resample
from asrnorm.corpus.audio.samples import read_audio
from asrnorm.corpus.audio.survey import header_of
from asrnorm.corpus.data import Utterance
from asrnorm.noise.level import BandHz

MOST_CLIPS = 512  # of a source, so that all stay in memory: at most 160 MB at 16 kHz
_CLIP_S = 5.0
_BLOCK_S = 0.01
# A block is silent 50 dB below its clip's loudest, or below the last bit of 16.
_SOUND_RANGE, _LEAST_POWER = 1e-5, 2.0**-30


@dataclass(frozen=True)
class Clip:
    segment: Utterance
    sha256: str  # of its file, since samples are remembered by the clip


def segments_of(recording: Utterance, duration_s: float) -> list[Utterance]:
    """Of equal length, and none longer than a clip may be."""
    times_s = recording.start_s + np.linspace(0, duration_s, ceil(duration_s / _CLIP_S) + 1)
    return [replace(recording, start_s=start_s, end_s=end_s) for start_s, end_s in pairwise(times_s.tolist())]


@lru_cache(maxsize=MOST_CLIPS)
def sound_of(clip: Clip, sample_rate: int, band_hz: BandHz) -> FloatArray:
    """At unit power, without the blocks that are silent within the band. It is empty if all are."""
    rate = header_of(clip.segment).rate
    samples, length = read_audio(clip.segment, sample_rate=rate), round(_BLOCK_S * rate)
    blocks = samples[: len(samples) // length * length].reshape(-1, length)
    window, hz = np.hanning(length).astype(np.float32), np.fft.rfftfreq(length, 1 / rate)
    spectra = np.fft.rfft((blocks - blocks.mean(axis=1, keepdims=True)) * window)
    power = 2 * np.abs(spectra) ** 2 / (length * (window @ window))
    within = power[:, (hz >= band_hz[0]) & (hz <= band_hz[1])].sum(axis=1)
    sounding = within > max(_SOUND_RANGE * power.sum(axis=1).max(initial=0), _LEAST_POWER)
    sound: FloatArray = blocks[sounding].ravel()
    if not len(sound):
        return sound
    sound = (sound - sound.mean()) / np.float32(np.sqrt(within[sounding].mean()))
    return sound if rate == sample_rate else resample(sound, from_rate=rate, to_rate=sample_rate)


def joined(
    clips: Sequence[Clip], length: int, rng: np.random.Generator, *, sample_rate: int, band_hz: BandHz
) -> FloatArray:
    """So many samples, from a random place on and round again. Each clip must have sound."""
    place = int(rng.integers(len(clips)))
    first = sound_of(clips[place], sample_rate, band_hz)
    pieces = [first[rng.integers(len(first)) :][:length]]
    missing = length - len(pieces[0])
    while missing:
        place = (place + 1) % len(clips)
        pieces.append(sound_of(clips[place], sample_rate, band_hz)[:missing])
        missing -= len(pieces[-1])
    return np.concatenate(pieces)
