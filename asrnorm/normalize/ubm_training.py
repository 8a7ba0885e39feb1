"""Training a UBM in turn with its speakers' linear warps, and finding a speaker's factor under it."""

from collections.abc import Collection
from dataclasses import replace
from functools import lru_cache, partial

import numpy as np

from asrnorm.arrays import FloatArray
from asrnorm.asr.speaker import SpeakerData
from asrnorm.asr.speaker_set import SpeakerSet
from asrnorm.features.frontend import FrontEnd
from asrnorm.hmm.mixtures import Mixtures
from asrnorm.hmm.statistics import Assignment, accumulate
from asrnorm.normalize.speech_sample import SpeechSample, read_sample
from asrnorm.normalize.ubm import Reference, Ubm, mean_normalized, warped_cepstra
from asrnorm.warps import Band, Linear, Warp

FACTORS = np.round(np.arange(0.64, 1.5, 0.04), 2)
_FINE_OFFSETS, _COARSE_FRAMES = np.linspace(-0.04, 0.04, 5), 64
_MOST_SPEAKERS, _FRAMES = 300, 24_000
# A large mixture would give men and children Gaussians of their own, and then need no warps. So it starts small.
_GAUSSIANS_BY_ROUND = (2, 4, 4, 8, 16, 32, 32)
_FRAMES_PER_GAUSSIAN, _UPDATES, _VARIANCE_FLOOR = 50, 4, 0.02


def speech_samples(speakers: SpeakerSet, front_end: FrontEnd, *, seed: int) -> dict[str, SpeechSample]:
    """Of as many speakers as a UBM has use for."""
    names = list(speakers.speakers)
    chosen = speakers.only({names[i] for i in np.random.default_rng(seed).permutation(len(names))[:_MOST_SPEAKERS]})
    return {name: each for name, each in chosen.map("reading", partial(_sample, front_end)).items() if each}


def train_ubm(samples: Collection[SpeechSample], front_end: FrontEnd, reference: Reference, *, seed: int) -> Ubm:
    """From a sample of each speaker. The geometric mean of their factors is held at 1, or the model would drift."""
    samples = [each.thinned(_FRAMES // len(samples)) for each in samples]
    band, rng = front_end.band, np.random.default_rng(seed)
    settings = replace(front_end.settings, sample_rate=front_end.sample_rate)
    on_grid = [warped_cepstra(each, _linear(tuple(FACTORS), band), band) for each in samples]
    factors, mixtures, ubm = np.ones(len(samples)), None, None
    for gaussians in _GAUSSIANS_BY_ROUND:
        if ubm:
            scores = (ubm.score(cepstra, each.seconds) for cepstra, each in zip(on_grid, samples, strict=True))
            factors = np.array([_peak(FACTORS, each) for each in scores])
            factors = np.clip(factors / np.exp(np.log(factors).mean()), FACTORS[0], FACTORS[-1]).round(2)
        warped = [warped_cepstra(each, _linear((a,), band), band) for each, a in zip(samples, factors, strict=True)]
        prior = np.mean([each[0].mean(axis=0) for each in warped], axis=0)
        frames = np.vstack(
            [mean_normalized(x, each.seconds, prior)[0] for x, each in zip(warped, samples, strict=True)]
        )
        mixtures = _reestimated(mixtures, frames, min(gaussians, len(frames) // _FRAMES_PER_GAUSSIAN), rng)
        means, variances = (tuple(map(tuple, each.tolist())) for each in (mixtures.means, mixtures.variances))
        ubm = Ubm(reference, settings, tuple(prior.tolist()), tuple(mixtures.weights.tolist()), means, variances)
    assert ubm
    return ubm


def find_factor(ubm: Ubm, sample: SpeechSample) -> float:
    """The likeliest linear warp within the range of `FACTORS`, from coarse to fine."""
    band = ubm.front_end.band
    coarse = FACTORS[ubm.log_likelihoods(sample.thinned(_COARSE_FRAMES), _linear(tuple(FACTORS), band)).argmax()]
    scores: dict[float, float] = {}
    while True:  # the few frames of the coarse search may have missed the top
        fine = np.unique(np.clip(coarse + _FINE_OFFSETS, FACTORS[0], FACTORS[-1]).round(2))
        if new := tuple(alpha for alpha in fine if alpha not in scores):
            scores |= zip(new, ubm.log_likelihoods(sample, _linear(new, band)), strict=True)
        coarse = max(scores, key=scores.__getitem__)
        if not new or fine[0] < coarse < fine[-1]:
            return round(_peak(fine, np.array([scores[alpha] for alpha in fine])), 3)


def _sample(front_end: FrontEnd, speaker: SpeakerData) -> SpeechSample | None:
    return read_sample(front_end, speaker.utterances)


@lru_cache(maxsize=256)
def _linear(factors: tuple[float, ...], band: Band) -> tuple[Warp, ...]:
    return tuple(Linear(alpha=float(alpha), band=band) for alpha in factors)


def _peak(factors: FloatArray, scores: FloatArray) -> float:
    """The top of the parabola through the best of evenly spaced points and its neighbours."""
    if (best := int(scores.argmax())) in (0, len(scores) - 1):
        return float(factors[best])
    before, at, after = scores[best - 1 : best + 2]
    return float(factors[best] + (factors[1] - factors[0]) * (before - after) / (2 * (before - 2 * at + after)))


def _reestimated(mixtures: Mixtures | None, frames: FloatArray, size: int, rng: np.random.Generator) -> Mixtures:
    """EM, after growing to the size."""
    variance = np.maximum(frames.var(axis=0, dtype=float), 1e-4)
    mixtures = mixtures or Mixtures.single(frames.mean(axis=0, dtype=float)[None], variance[None])
    mixtures, pdfs = mixtures.split(np.array([size]), rng), np.zeros(len(frames), int)
    assignment = Assignment.by_pdf([Assignment.of_path(pdfs, pdfs)], [0])
    for _ in range(_UPDATES):
        statistics = accumulate(mixtures, frames, assignment)
        counts = statistics.counts + 1e-3
        means = statistics.sums / counts[:, None]
        variances = np.maximum(statistics.squares / counts[:, None] - means**2, _VARIANCE_FLOOR * variance)
        mixtures = Mixtures(mixtures.first, counts / counts.sum(), means, variances)
    return mixtures
