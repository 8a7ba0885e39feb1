"""The engine that computes with pomegranate, in float64."""

import numpy as np
import torch
from pomegranate.distributions import Normal
from pomegranate.gmm import GeneralMixtureModel
from pomegranate.hmm import DenseHMM

from asrnorm.arrays import FloatArray
from asrnorm.hmm.engine import Scorer
from asrnorm.hmm.libraries.dense import emission_logp, posteriors, transition_logp
from asrnorm.hmm.libraries.scoring import Density, DensityScorer
from asrnorm.hmm.mixtures import Mixtures
from asrnorm.hmm.trellis import BestPath, Hmm, Posteriors

# Float64 reaches down to about e^-708. The rest of that range is left for the transitions.
_BAND_NATS = 500.0


class PomegranateEngine:
    def scorer(self, mixtures: Mixtures) -> Scorer:
        return DensityScorer(mixtures, _density)

    def viterbi(self, hmm: Hmm, scores: FloatArray) -> BestPath | None:
        if len(scores) == 0:
            return None
        _keep_to_this_thread()
        transitions, emissions = transition_logp(hmm, combine=np.maximum), emission_logp(hmm, scores)
        states = _scored_hmm(transitions).viterbi(emissions=torch.from_numpy(emissions[None]))[0].numpy()
        # pomegranate gives a path even where none fits, and never its score.
        logp = emissions[np.arange(len(states)), states].sum() + transitions[states[:-1], states[1:]].sum()
        return BestPath(float(logp), states) if logp > -np.inf else None

    def forward_backward(self, hmm: Hmm, scores: FloatArray) -> Posteriors | None:
        if len(scores) == 0:
            return None
        _keep_to_this_thread()
        transitions, emissions = transition_logp(hmm, combine=np.logaddexp), emission_logp(hmm, scores)
        forward = _arrivals(transitions, emissions) + emissions
        backward = _arrivals(transitions.T, emissions[::-1])[::-1]
        return posteriors(hmm, forward, backward, emissions)


def mixture_model(mixtures: Mixtures, pdf: int) -> GeneralMixtureModel:
    owned = mixtures.owned_by(pdf)
    gaussians = [
        Normal(mean, variance, covariance_type="diag", check_data=False)
        for mean, variance in zip(mixtures.means[owned], mixtures.variances[owned], strict=True)
    ]
    return GeneralMixtureModel(gaussians, priors=mixtures.weights[owned]).double()


def _density(mixtures: Mixtures, pdf: int) -> Density:
    _keep_to_this_thread()
    model = mixture_model(mixtures, pdf)

    def density(features: FloatArray) -> FloatArray:
        _keep_to_this_thread()
        return np.asarray(model.log_probability(torch.from_numpy(features)).numpy())

    return density


def _keep_to_this_thread() -> None:
    """The run's own threads already fill its cores. PyTorch holds this setting for each thread."""
    if torch.get_num_threads() != 1:
        torch.set_num_threads(1)


def _scored_hmm(transitions: FloatArray) -> DenseHMM:
    """A model of frames that are scored already. Its constructor would refuse weights above one."""
    model = DenseHMM()
    model.edges = torch.from_numpy(np.ascontiguousarray(transitions))
    model.starts = model.ends = torch.zeros(len(transitions), dtype=torch.float64)
    return model


def _arrivals(transitions: FloatArray, emissions: FloatArray) -> FloatArray:
    """The forward lattice (frames, states) without each frame's own score.

    pomegranate leaves the log domain at every frame, and loses each state that is 700 nats behind the best,
    as the only path that ends may be. So it is given one step at a time, with the states sorted into bands of
    like score, and each band as a sequence of its own.
    """
    model, arrivals = _scored_hmm(transitions), np.full(emissions.shape, -np.inf)
    arrivals[0] = 0
    for t in range(1, len(emissions)):
        before = arrivals[t - 1] + emissions[t - 1]
        band = np.floor(before / _BAND_NATS)
        bands = np.unique(band[band > -np.inf])
        if len(bands) == 0:
            break
        steps = np.zeros((len(bands), 2, len(before)))
        steps[:, 0] = np.where(band == bands[:, None], before, -np.inf)
        arrivals[t] = model.forward(emissions=torch.from_numpy(steps))[:, 1].logsumexp(dim=0).numpy()
    return arrivals
