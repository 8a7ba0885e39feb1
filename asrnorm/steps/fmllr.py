"""An affine transform of the warped features (fMLLR; Gales 1998), with speaker-adaptive training."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from typing import ClassVar

import numpy as np

from asrnorm.arrays import FloatArray, IntArray
from asrnorm.corpus.data import Words
from asrnorm.hmm import fmllr
from asrnorm.hmm.alignment import Aligner
from asrnorm.normalize.estimate import Estimate
from asrnorm.normalize.speech import SpeakerSpeech
from asrnorm.normalize.step import SpeakerStep

# So many frames drawn from the model itself hold a transform of little speech near the identity.
_PRIOR_FRAMES = 300
_LEAST_SPEECH_S = 1.0


@dataclass(frozen=True)
class Fmllr(SpeakerStep):
    """Fitted to the unadapted model's words and again to the adapted model's or, if supervised, once to the references.

    A transform that the estimate already has serves for the first alignment.
    """

    fmllr_blocks: bool = False  # always a block for each order of deltas, however much speech there is

    finds_warp: ClassVar[bool] = False
    needs_sat: ClassVar[bool] = True

    def __call__(self, speech: SpeakerSpeech, start: Estimate) -> Estimate:
        recogniser, supervised = speech.objective.recogniser, speech.system.method.supervised
        segments = start.segments if start.limited_enrolment else recogniser.features.whole(start.utterances)
        if recogniser.features.speech_s(segments) < _LEAST_SPEECH_S:
            return start
        warped = recogniser.transformed({each.utterance: start.transform.with_fmllr(None) for each in segments})
        pieces = [warped[each.utterance][each.start : each.stop] for each in segments]
        aligner, statics = recogniser.sat.aligner, recogniser.extractor.front_end.statics
        mixtures = aligner.model.mixtures
        prior = fmllr.FmllrStatistics.of_model(mixtures, frames=_PRIOR_FRAMES)
        affine = start.transform.fmllr or fmllr.Affine.identity(mixtures.means.shape[1])
        for decoder in (None,) if supervised else (recogniser.speaker_independent, recogniser.sat):
            current = list(map(affine, pieces))
            if decoder:
                words = [decoder.words(each, speech.system.weights) for each in current]
            else:
                words = [
                    s.words if start.limited_enrolment else recogniser.speaker.references[s.utterance] for s in segments
                ]
            if not (pdfs := aligned_pdfs(aligner, words, current)):
                return start
            frames = np.vstack([pieces[index] for index in pdfs])
            sums = fmllr.FmllrStatistics.of_frames(mixtures, frames, np.hstack([*pdfs.values()]), current=affine)
            if self.fmllr_blocks:
                affine = fmllr.maximise(prior + sums, block=statics)
            else:
                affine = fmllr.estimate(sums, prior, block=statics)
        # A warp that was not found stays so.
        return replace(start, transform=start.transform.with_fmllr(affine), found=start.found is not False)


def aligned_pdfs(aligner: Aligner, words: Iterable[Words], features: Sequence[FloatArray]) -> dict[int, IntArray]:
    """Each frame's pdf, by the place of those pieces whose words fit."""
    paths = (aligner.align(aligner.graph(own), x) if own else None for own, x in zip(words, features, strict=True))
    return {index: path.graph.states.state_pdfs[path.states] for index, path in enumerate(paths) if path}
