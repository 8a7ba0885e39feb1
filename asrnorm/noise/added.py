"""The noise that an utterance carries, and that reading its audio adds."""

import hashlib
from collections.abc import Sequence
from dataclasses import dataclass, field

import numpy as np
from numpy.typing import NDArray

from asrnorm.noise.clips import Clip, joined
from asrnorm.noise.level import BandHz, noise_gain

TALKERS = 6


@dataclass(frozen=True)
class AddedNoise:
    """The sum of a few talkers, or of the one that a folder is. With no talkers it is white."""

    snr_db: float
    band_hz: BandHz
    seed: int
    key: str  # stands for the talkers in comparisons and hashes
    talkers: Sequence[Sequence[Clip]] = field(compare=False, repr=False)

    def added_to(self, speech: NDArray[np.float32], utterance_id: str, *, sample_rate: int) -> NDArray[np.float32]:
        """The speech keeps its level, so the sum may pass full scale. The ratio has no say in what is drawn."""
        name = hashlib.sha256(utterance_id.encode(errors="surrogatepass")).digest()
        rng = np.random.default_rng([self.seed, *np.frombuffer(name, "<u4").tolist()])
        noise = np.zeros_like(speech) if self.talkers else rng.standard_normal(len(speech), np.float32)
        for place in rng.permutation(len(self.talkers))[:TALKERS]:
            noise += joined(self.talkers[place], len(speech), rng, sample_rate=sample_rate, band_hz=self.band_hz)
        gain = noise_gain(speech, noise, snr_db=self.snr_db, sample_rate=sample_rate, band_hz=self.band_hz)
        return speech + np.float32(gain) * noise
