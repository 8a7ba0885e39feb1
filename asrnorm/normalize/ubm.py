"""A universal background model: one GMM of all speech, whose likelihood judges a warp with no words (Wegmann 1996)."""

import hashlib
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property, lru_cache
from typing import Annotated

import numpy as np
from annotated_types import Gt

from asrnorm.arrays import FloatArray
from asrnorm.corpus.audio.survey import survey
from asrnorm.corpus.data import Utterance
from asrnorm.features.banks import mel_bank, mel_corners_hz
from asrnorm.features.frontend import FrontEnd
from asrnorm.features.mfcc import Mfcc
from asrnorm.features.settings import FeatureSettings
from asrnorm.features.spectra import POWER_FLOOR
from asrnorm.hmm.mixtures import Mixtures
from asrnorm.hmm.scoring import MatrixScorer
from asrnorm.normalize.speech_sample import SpeechSample
from asrnorm.warps import Band, Warp
from asrnorm.warps.scales import hz_to_mel

# The filters end below the knee of a linear warp. Audio that is played faster then has the same cepstra, at a factor
# that is smaller in proportion.
_TOP_HZ, _TOP_SHARE = 5200.0, 0.8
_MEL_SPACING, _CEPSTRA = 86, 12
# The mean and the variance of a word or two are its vowels' more than its speaker's, so both have a prior.
_PRIOR_S = 1.5
_WARPS_AT_ONCE = 32

Positive = Annotated[float, Gt(0)]


@dataclass(frozen=True)
class Reference:
    """The speakers whose mean voice has the factor 1."""

    description: str
    fingerprint: str

    @classmethod
    def of(cls, description: str, utterances: Iterable[Utterance]) -> "Reference":
        """The fingerprint is of the audio alone, so it stays the same under other names and in any layout."""
        audio = sorted({f"{survey(each).digest} {each.start_s:.2f}" for each in utterances})
        return cls(description, "sha256:" + hashlib.sha256("\n".join(audio).encode()).hexdigest()[:16])


@dataclass(frozen=True)
class Ubm:
    """Plain data, as its file holds it. It has cepstra of its own, and takes only the spectra from the front end."""

    reference: Reference
    features: FeatureSettings  # with the sample rate
    cmn_prior: tuple[float, ...]
    weights: tuple[Positive, ...]
    means: tuple[tuple[float, ...], ...]
    variances: tuple[tuple[Positive, ...], ...]

    def __post_init__(self) -> None:
        if not self.features.sample_rate:
            raise ValueError("there is no sample_rate")
        shape = len(self.weights), _cepstra(self.front_end.band).cepstra
        if not (np.shape(self.means) == np.shape(self.variances) == shape and len(self.cmn_prior) == shape[1]):
            raise ValueError("the Gaussians do not suit the features")

    @cached_property
    def front_end(self) -> FrontEnd:
        return FrontEnd(self.features, sample_rate=self.features.sample_rate or 0)

    def log_likelihoods(self, sample: SpeechSample, warps: Sequence[Warp]) -> FloatArray:
        """Of one frame under each warp, on average."""
        batches = (warps[first : first + _WARPS_AT_ONCE] for first in range(0, len(warps), _WARPS_AT_ONCE))
        return np.concatenate(
            [self.score(warped_cepstra(sample, each, self.front_end.band), sample.seconds) for each in batches]
        )

    def score(self, cepstra: FloatArray, seconds: float) -> FloatArray:
        """The same from (warps, frames, n) cepstra that stand for so much speech.

        Any model prefers the warp that smooths the features most. Half the log of their variances stands in for the
        Jacobian, and takes that gain away.
        """
        scorer, prior_mean, prior_variance = self._prepared
        features, share = mean_normalized(cepstra, seconds, prior_mean), seconds / (seconds + _PRIOR_S)
        squares = np.einsum("wtn,wtn->wn", features, features) / features.shape[1]
        jacobian = np.log(share * squares + (1 - share) * prior_variance).sum(axis=1) / 2
        return np.asarray(scorer(features).reshape(len(features), -1).mean(axis=1, dtype=float) + jacobian)

    @cached_property
    def _prepared(self) -> tuple[MatrixScorer, FloatArray, FloatArray]:
        weights, means, variances = map(np.array, (self.weights, self.means, self.variances))
        scorer = MatrixScorer(Mixtures(np.array([0, len(weights)]), weights, means, variances))
        return scorer, np.array(self.cmn_prior, np.float32), weights @ (variances + means**2)


def warped_cepstra(sample: SpeechSample, warps: Sequence[Warp], band: Band) -> FloatArray:
    """(warps, frames, n), without c0, so that the level does not count."""
    cepstra = _cepstra(band)
    energies = np.maximum(sample.power @ _banks(tuple(warps), band, sample.power.shape[1]), POWER_FLOOR)
    by_frame = cepstra(energies.reshape(-1, cepstra.filters))[:, 1:].reshape(len(energies), len(warps), -1)
    return np.ascontiguousarray(by_frame.transpose(1, 0, 2))


def mean_normalized(cepstra: FloatArray, seconds: float, prior: FloatArray) -> FloatArray:
    share = seconds / (seconds + _PRIOR_S)
    return np.asarray(cepstra - (share * cepstra.mean(axis=1, keepdims=True) + (1 - share) * prior), np.float32)


def _filters(band: Band) -> int:
    return int((hz_to_mel(band.high_hz) - hz_to_mel(band.low_hz)) / _MEL_SPACING) - 1


@lru_cache(maxsize=16)
def _cepstra(band: Band) -> Mfcc:
    upper_hz = mel_corners_hz(band, _filters(band))[2:]
    used = max(2, int(np.count_nonzero(upper_hz <= min(_TOP_HZ, _TOP_SHARE * band.high_hz))))
    return Mfcc(used, min(_CEPSTRA, used - 1))


@lru_cache(maxsize=128)
def _banks(warps: tuple[Warp, ...], band: Band, bins: int) -> FloatArray:
    """(bins, warps × filters). Each filter has the area 1, so that no warp tilts a flat spectrum."""
    filters, used = max(2, _filters(band)), _cepstra(band).filters
    banks = np.concatenate([mel_bank(replace(warp, band=band), filters=filters, bins=bins)[:used] for warp in warps])
    return np.ascontiguousarray((banks / banks.sum(axis=1, keepdims=True)).T, np.float32)
