"""A bounded number of a speaker's speech frames, chosen by their energy alone."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from math import ceil

import numpy as np

from asrnorm.arrays import BoolArray, FloatArray
from asrnorm.corpus.audio.samples import audio_info, read_audio
from asrnorm.corpus.data import Utterance
from asrnorm.features.frontend import FrontEnd
from asrnorm.features.spectra import Spectra

MOST_FRAMES = 600
_STRIDE = 2  # neighbouring frames overlap, and tell little more than one
_PIECE_S, _ENOUGH_S = 10.0, 30.0
# Speech rises and falls by tens of dB, and steady noise by one or two.
_LEAST_RANGE_DB = 6.0


@dataclass(frozen=True, eq=False)
class SpeechSample:
    power: FloatArray  # (frames, bins)
    seconds: float  # of the speech frames that these stand for

    @classmethod
    def of(cls, parts: Sequence[FloatArray], front_end: FrontEnd) -> "SpeechSample | None":
        """From the power spectra of speech frames, if there are any."""
        if not (frames := sum(map(len, parts))):
            return None
        whole = cls(np.concatenate(parts), frames * front_end.settings.shift_ms / 1000)
        return whole.thinned(min(MOST_FRAMES, ceil(frames / _STRIDE)))

    def thinned(self, frames: int) -> "SpeechSample":
        if frames >= len(self.power):
            return self
        return replace(self, power=self.power[np.arange(frames) * len(self.power) // frames])


def speech_mask(spectra: Spectra) -> BoolArray:
    """The speech frames. Silence and steady noise have none, though some of their frames are louder than others."""
    levels, tail = np.sort(spectra.log_energy), len(spectra) // 20
    varies = len(levels) > 0 and (levels[-1 - tail] - levels[tail]) * 10 / np.log(10) >= _LEAST_RANGE_DB
    return spectra.speech_frames & varies


def read_sample(front_end: FrontEnd, utterances: Sequence[Utterance]) -> SpeechSample | None:
    """From pieces throughout one speaker's audio. It reads no more of them than it needs."""
    pieces, parts = [piece for each in utterances for piece in _pieces(each)], list[FloatArray]()
    for index in np.random.default_rng(0).permutation(len(pieces)):
        spectra = front_end.spectra(read_audio(pieces[index], sample_rate=front_end.sample_rate))
        parts.append(spectra.power[speech_mask(spectra)])
        if sum(map(len, parts)) * front_end.settings.shift_ms >= 1000 * _ENOUGH_S:
            break
    return SpeechSample.of(parts, front_end)


def _pieces(utterance: Utterance) -> Iterator[Utterance]:
    duration_s = audio_info(utterance).duration_s
    count = max(1, round(duration_s / _PIECE_S))
    starts_s = [utterance.start_s + duration_s * place / count for place in range(count)]
    for start_s, end_s in zip(starts_s, [*starts_s[1:], utterance.end_s], strict=True):
        yield replace(utterance, start_s=start_s, end_s=end_s)
