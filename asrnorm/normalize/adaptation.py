"""What follows a speaker's warp: an affine transform of the features, and a model moved towards their like."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace

import numpy as np

from asrnorm.arrays import FloatArray, IntArray
from asrnorm.corpus.data import Words
from asrnorm.hmm.alignment import Aligner
from asrnorm.hmm.model import AcousticModel
from asrnorm.hmm.statistics import Assignment, Statistics, accumulate
from asrnorm.normalize import fmllr
from asrnorm.normalize.estimator import Estimate
from asrnorm.normalize.speech import Speech

Listen = Callable[[FloatArray], Words]

# So many frames drawn from the model itself hold a transform of little speech near the identity.
_PRIOR_FRAMES = 300
_POOL_PRIOR_FRAMES = 10


def transformed(
    speech: Speech,
    estimate: Estimate,
    aligner: Aligner,
    *,
    blocks: bool,
    listeners: Sequence[Listen] = (),
    answers: Sequence[Words] = (),
) -> Estimate:
    """Fit a transform to the words of each listener in turn, who hears it as it stands, or once to the answers.

    A transform that the estimate already has serves for the first alignment. Brief speech gets none.
    """
    warping, mixtures, excerpts = estimate.warping, aligner.model.mixtures, estimate.excerpts
    if not estimate.cut:
        whole = speech.whole(estimate.utterances)
        excerpts = tuple(replace(each, words=answers[each.utterance]) for each in whole) if answers else whole
    if speech.is_brief(excerpts):
        return estimate
    features = speech.features({each.utterance: replace(warping, affine=b"") for each in excerpts})
    pieces = [features[each.utterance][each.start : each.stop] for each in excerpts]
    transform = warping.transform or fmllr.Affine.identity(mixtures.means.shape[1])
    prior, statics = fmllr.FmllrStatistics.of_model(mixtures, frames=_PRIOR_FRAMES), speech.front_end.statics
    for listen in (None,) if answers else listeners:
        current = list(map(transform, pieces))
        said = list(map(listen, current)) if listen else [each.words for each in excerpts]
        if not (pdfs := _aligned(aligner, said, current)):
            return estimate
        frames = np.vstack([pieces[index] for index in pdfs])
        sums = fmllr.FmllrStatistics.of_frames(mixtures, frames, np.hstack([*pdfs.values()]), current=transform)
        transform = (
            fmllr.maximise(prior + sums, block=statics) if blocks else fmllr.estimate(sums, prior, block=statics)
        )
    return replace(estimate, warping=warping.followed_by(transform), found=True)


def heard_statistics(aligner: Aligner, said: Iterable[Words], features: Sequence[FloatArray]) -> Statistics | None:
    """The sums that training would take from these utterances, if any of them has words that fit."""
    if not (pdfs := _aligned(aligner, said, features)):
        return None
    every = np.hstack([*pdfs.values()])
    assignment = Assignment.by_pdf([Assignment.of_path(every, every)], [0])
    return accumulate(aligner.model.mixtures, np.vstack([features[index] for index in pdfs]), assignment)


def towards_others(model: AcousticModel, everybody: Statistics, own: Statistics | None) -> AcousticModel:
    """The means moved by maximum a posteriori. A speaker's own sums would only confirm their own errors."""
    counts, sums = everybody.counts - (own.counts if own else 0), everybody.sums - (own.sums if own else 0)
    means = (sums + _POOL_PRIOR_FRAMES * model.mixtures.means) / (counts[:, None] + _POOL_PRIOR_FRAMES)
    return replace(model, mixtures=replace(model.mixtures, means=means))


def _aligned(aligner: Aligner, said: Iterable[Words], features: Sequence[FloatArray]) -> dict[int, IntArray]:
    """Each frame's pdf, by the place of those pieces whose words fit."""
    paths = (aligner.align(aligner.graph(words), x) if words else None for words, x in zip(said, features, strict=True))
    return {index: path.graph.states.state_pdfs[path.states] for index, path in enumerate(paths) if path}
