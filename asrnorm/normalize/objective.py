"""Scoring one speaker's segments under many warps."""

from collections.abc import Sequence
from dataclasses import replace
from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np

from asrnorm.arrays import FloatArray
from asrnorm.asr.speaker import Segment, SpeakerData
from asrnorm.features.matrix import cepstral_matrix
from asrnorm.hmm.decoder import Hypothesis
from asrnorm.normalize.criteria import Criterion, Score
from asrnorm.normalize.curve import ObjectiveCurve, total
from asrnorm.warps import Warp

if TYPE_CHECKING:
    from asrnorm.normalize.system import System

_Curves = dict[Segment, ObjectiveCurve | None]


class Objective:
    """It remembers each segment's scores, since a speaker's draws of enrolment words share many."""

    def __init__(self, system: "System", speaker: SpeakerData) -> None:
        self.system, self.recogniser = system, system.recogniser.for_speaker(speaker)
        self._scores: dict[tuple[Criterion, Segment], Score | None] = {}
        self._curves: dict[tuple[Criterion, float, tuple[Warp, ...]], _Curves] = {}

    def curve(
        self, segments: Sequence[Segment], warps: Sequence[Warp], criterion: Criterion, jacobian: float = 0.0
    ) -> ObjectiveCurve | None:
        """The sum over the segments. One with no words, or too short for them, is left out."""
        known = self._curves.setdefault((criterion, jacobian, tuple(warps)), {})
        known |= self._scored([each for each in segments if each not in known], warps, criterion, jacobian)
        return total(known[each] for each in segments)

    def first_pass_list(self, segment: Segment, count: int) -> list[Hypothesis]:
        """The baseline's best hypotheses for the utterance. A word that was cut out gets a list of its own."""
        features = self._baseline_features[segment.utterance]
        if segment.words != self.recogniser.speaker.alignments[segment.utterance].words:
            features = features[segment.start : segment.stop]
        return self.system.baseline.general.n_best(features, self.system.weights, count)

    def _scored(self, segments: list[Segment], warps: Sequence[Warp], criterion: Criterion, jacobian: float) -> _Curves:
        scores: dict[int, dict[Segment, Score]] = {}  # by utterance
        for segment in segments:
            if (criterion, segment) not in self._scores:
                self._scores[criterion, segment] = criterion.prepare(segment, self)
            if score := self._scores[criterion, segment]:
                scores.setdefault(segment.utterance, {})[segment] = score
        parts: dict[Segment, list[ObjectiveCurve]] = {}
        for batch in self.recogniser.features.batches(warps) if scores else ():
            per_frame = self._log_determinants(batch, weight=jacobian)
            for index, features in self.recogniser.features.warped(batch, list(scores), self.system.method.apply):
                for segment, score in scores[index].items():
                    logps, errors = score(features[:, segment.start : segment.stop])
                    logps = logps + (segment.stop - segment.start) * per_frame
                    parts.setdefault(segment, []).append(ObjectiveCurve(batch, logps, (segment,), errors))
        return dict.fromkeys(segments) | {
            segment: replace(ObjectiveCurve.joined(own), warps=warps)
            for segment, own in parts.items()
            if np.isfinite(own[0].log_likelihoods).any()
        }

    def _log_determinants(self, warps: Sequence[Warp], *, weight: float) -> FloatArray:
        """For one frame: log |det A| of the cepstra, and again for each order of deltas (Pitz 2001)."""
        if not weight:
            return np.zeros(len(warps))
        front_end = self.recogniser.extractor.front_end
        matrices = np.array([cepstral_matrix(front_end, warp)[1:, 1:] for warp in warps], float)
        return np.asarray(weight * (front_end.settings.deltas + 1) * np.linalg.slogdet(matrices).logabsdet)

    @cached_property
    def _baseline_features(self) -> list[FloatArray]:
        if self.system.baseline is self.system.recogniser:
            return self.recogniser.features.unwarped
        return self.system.baseline.extractor.read(self.recogniser.speaker.utterances).unwarped
