"""The engine that computes with hmmlearn."""

from typing import Any

import numpy as np
from hmmlearn.base import BaseHMM
from hmmlearn.hmm import GMMHMM

from asrnorm.arrays import FloatArray, IntArray
from asrnorm.hmm.engine import Scorer
from asrnorm.hmm.libraries.dense import emission_logp, posteriors, transition_logp
from asrnorm.hmm.libraries.scoring import Density, DensityScorer
from asrnorm.hmm.mixtures import Mixtures
from asrnorm.hmm.trellis import BestPath, Hmm, Posteriors

# hmmlearn takes transitions as plain numbers, and float64 holds them only within about e^±708.
_LARGEST_LOG = 700.0


class HmmlearnEngine:
    def scorer(self, mixtures: Mixtures) -> Scorer:
        return DensityScorer(mixtures, _density)

    def viterbi(self, hmm: Hmm, scores: FloatArray) -> BestPath | None:
        if len(scores) == 0:
            return None
        transitions = transition_logp(hmm, combine=np.maximum)
        # A heavy language weight can leave that range. Dividing all scores alike keeps the best path.
        scale = np.abs(transitions[transitions > -np.inf]).max(initial=_LARGEST_LOG) / _LARGEST_LOG
        model = _ScoredHMM.of(transitions / scale, emission_logp(hmm, scores) / scale)
        logp, states = model.decode(model.frames)
        return BestPath(float(logp * scale), states) if logp > -np.inf else None

    def forward_backward(self, hmm: Hmm, scores: FloatArray) -> Posteriors | None:
        if len(scores) == 0:
            return None
        model = _ScoredHMM.of(transition_logp(hmm, combine=np.logaddexp), emission_logp(hmm, scores))
        with np.errstate(invalid="ignore"):  # where no path fits, hmmlearn's own posteriors are 0 / 0
            model.fit(model.frames)
        return posteriors(hmm, model.forward, model.backward, model.emissions)


def gmmhmm(mixtures: Mixtures, pdfs: IntArray) -> GMMHMM:
    """A model with a state for each of these pdfs, and no transitions yet.

    hmmlearn's mixtures are all of one size, so a smaller one repeats its Gaussians and shares their weights.
    """
    sizes = mixtures.sizes[pdfs]
    gaussians = mixtures.first[pdfs, None] + np.arange(int(sizes.max())) % sizes[:, None]
    copies = (gaussians[:, :, None] == gaussians[:, None, :]).sum(axis=2)
    model = GMMHMM(n_components=len(pdfs), n_mix=int(sizes.max()), covariance_type="diag", init_params="")
    model.n_features = mixtures.means.shape[1]
    model.weights_ = mixtures.weights[gaussians] / copies
    model.means_, model.covars_ = mixtures.means[gaussians], mixtures.variances[gaussians]
    return model


def _density(mixtures: Mixtures, pdf: int) -> Density:
    model = gmmhmm(mixtures, np.array([pdf]))
    return lambda features: model._compute_log_likelihood(features)[:, 0]


class _ScoredHMM(BaseHMM):  # type: ignore[misc]
    """A model of frames that are scored already, through the methods that hmmlearn has subclasses override.

    Its observations are the frames' numbers. `fit` changes no parameter, and keeps its E-step's lattices.
    """

    @classmethod
    def of(cls, transitions: FloatArray, emissions: FloatArray) -> "_ScoredHMM":
        model = cls(n_components=len(transitions), n_iter=1, params="", init_params="")
        model.startprob_, model.transmat_ = np.ones(len(transitions)), np.exp(transitions)
        model.emissions, model.frames = emissions, np.arange(len(emissions))[:, None]
        return model

    def _init(self, *_: Any) -> None:
        """Every parameter is given."""

    def _check(self) -> None:
        """The weights need not sum to one."""

    def _compute_log_likelihood(self, frames: IntArray) -> Any:
        return self.emissions[frames[:, 0]]

    def _accumulate_sufficient_statistics(self, *e_step: Any) -> None:
        *_, self.forward, self.backward = e_step
