"""MAP adaptation of the means to what was recognised of all other people. Nobody's own speech comes back to them.

A person is one speaker, unless each utterance counts as a speaker of its own.
"""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import partial
from typing import ClassVar

import numpy as np

from asrnorm.arrays import FloatArray
from asrnorm.asr.passes import Hypotheses
from asrnorm.asr.recogniser import SpeakerRecogniser, WordsByWeights, words_by_weights
from asrnorm.asr.short_utterances import is_short
from asrnorm.asr.speaker import SpeakerData
from asrnorm.asr.speaker_set import SpeakerSet
from asrnorm.asr.transform import FeatureTransform
from asrnorm.corpus.data import Words
from asrnorm.hmm.alignment import Aligner
from asrnorm.hmm.decoder import Weights
from asrnorm.hmm.model import AcousticModel
from asrnorm.hmm.statistics import Assignment, Statistics, accumulate
from asrnorm.normalize.estimate import Estimate, Estimates
from asrnorm.normalize.step import ModelAdaptation
from asrnorm.normalize.system import System
from asrnorm.steps.fmllr import aligned_pdfs

_PRIOR_FRAMES = 10

_Person = Sequence[tuple[SpeakerData, Sequence[Estimate]]]
_ByModel = dict[bool, Statistics]  # by whether the model is that for short utterances


@dataclass(frozen=True)
class MapAdaptation(ModelAdaptation):
    uses_other_speakers: ClassVar[bool] = True

    def decode(
        self, system: System, speakers: SpeakerSet, estimates: Estimates, weights: tuple[Weights, ...]
    ) -> Hypotheses:
        people: dict[str, list[tuple[SpeakerData, Sequence[Estimate]]]] = {}
        for name, speaker in speakers.speakers.items():
            people.setdefault(speakers.person(name), []).append((speaker, estimates[name]))
        workers, everybody, words = speakers.workers, _ByModel(), []
        with workers.stage(f"{system.name}: MapAdaptation on {speakers.split}", len(people)) as advance:
            # The statistics are added as they come, since each is as large as the model.
            for own_words, statistics in workers.share(partial(_gather, system), list(people.values())):
                everybody = _added([everybody, statistics])
                words.append(own_words)
                advance()
        task, items = (
            partial(_decode_person, system, weights, everybody),
            list(zip(people.values(), words, strict=True)),
        )
        found = workers.map(f"{system.name}: decoding on {speakers.split}", task, items)
        return speakers.by_utterance({name: own for person in found for name, own in person.items()})


def adapted_to_others(model: AcousticModel, everybody: Statistics, own: Statistics | None) -> AcousticModel:
    """A speaker's own statistics would only confirm their own errors."""
    counts, sums = everybody.counts - (own.counts if own else 0), everybody.sums - (own.sums if own else 0)
    means = (sums + _PRIOR_FRAMES * model.mixtures.means) / (counts[:, None] + _PRIOR_FRAMES)
    return replace(model, mixtures=replace(model.mixtures, means=means))


@dataclass(frozen=True, eq=False)
class _Contribution:
    """The utterances of one speaker that suit the adapted model. Silence would pass for some word, and is left out."""

    recogniser: SpeakerRecogniser
    features: dict[int, FloatArray]

    @classmethod
    def of(cls, system: System, speaker: SpeakerData, estimates: Sequence[Estimate]) -> "_Contribution":
        recogniser, transforms = system.recogniser.for_speaker(speaker), dict[int, FeatureTransform]()
        for each in estimates:
            transform = each.transform
            if is_short(recogniser):
                suits = bool(each.found)
                if each.curve and not transform.regions:  # without `WarpPrior`, which owes something to the others
                    transform = replace(transform, warps=(each.curve.best() or each.warp,))
            else:
                suits = bool(transform.affine) if system.method.needs_sat else each.found is not False
            transforms |= dict.fromkeys(each.utterances if suits else (), transform)
        return cls(recogniser, recogniser.transformed(transforms) if transforms else {})

    def statistics(self, words: Sequence[Words]) -> _ByModel:
        aligner, features = self.recogniser.sat.aligner, list(self.features.values())
        if not (pdfs := aligned_pdfs(aligner, words, features)):
            return {}
        every, frames = np.hstack([*pdfs.values()]), np.vstack([features[index] for index in pdfs])
        assignment = Assignment.by_pdf([Assignment.of_path(every, every)], [0])
        return {is_short(self.recogniser): accumulate(aligner.model.mixtures, frames, assignment)}


def _gather(system: System, person: _Person) -> tuple[list[list[Words]], _ByModel]:
    """The words of each of a person's contributions, and the statistics of them all."""
    parts = [_Contribution.of(system, *speaker) for speaker in person]
    words = [[part.recogniser.sat.words(x, system.weights) for x in part.features.values()] for part in parts]
    return words, _added(map(_Contribution.statistics, parts, words))


def _decode_person(
    system: System, weights: tuple[Weights, ...], everybody: _ByModel, item: tuple[_Person, Sequence[Sequence[Words]]]
) -> dict[str, list[WordsByWeights]]:
    """The person's own statistics are made again, since each is as large as the model."""
    person, words = item
    parts = [_Contribution.of(system, *speaker) for speaker in person]
    own, found = _added(map(_Contribution.statistics, parts, words)), {}
    for (speaker, estimates), part in zip(person, parts, strict=True):
        recogniser, adapted, short = part.recogniser, part.recogniser.sat, is_short(part.recogniser)
        if short in everybody:
            aligner = adapted.aligner
            model = adapted_to_others(aligner.model, everybody[short], own.get(short))
            adapted = replace(adapted, aligner=Aligner(model, aligner.dictionary, aligner.engine))
        transforms = {index: each.transform for each in estimates for index in each.utterances}
        found[speaker.name] = [
            words_by_weights(adapted if index in part.features else recogniser.decoder(transforms[index]), x, weights)
            for index, x in sorted(recogniser.transformed(transforms).items())
        ]
    return found


def _added(parts: Iterable[Mapping[bool, Statistics]]) -> _ByModel:
    total: _ByModel = {}
    for part in parts:
        total |= {short: total[short] + sums if short in total else sums for short, sums in part.items()}
    return total
