"""Two-pass recognition: first pass, the method's steps, second pass. It serves a run and `asrnorm estimate` alike."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import partial
from itertools import groupby

from asrnorm.asr import passes
from asrnorm.asr.passes import FirstPass, Hypotheses
from asrnorm.asr.recogniser import Recogniser
from asrnorm.asr.speaker import SpeakerData, WordAlignment
from asrnorm.asr.speaker_set import SpeakerSet
from asrnorm.asr.transform import FeatureTransform
from asrnorm.corpus.data import Utterance, Words
from asrnorm.hmm.decoder import Weights
from asrnorm.normalize.enrolment import Enrolment
from asrnorm.normalize.estimate import Estimate, Estimates, transforms_of
from asrnorm.normalize.step import ModelAdaptation
from asrnorm.normalize.system import System


@dataclass(frozen=True, eq=False)
class Recognition:
    speakers: SpeakerSet  # with what the first pass found of them
    estimates: Estimates  # empty for a method with no steps
    hypotheses: Hypotheses

    def words(self, utterance: Utterance) -> Words:
        """Under the first of the weights."""
        return self.hypotheses[utterance.id][0] or ()


def two_pass(
    system: System,
    speakers: SpeakerSet,
    requests: Sequence[tuple[Enrolment, tuple[Weights, ...]]],
    *,
    first: FirstPass | None = None,
    saved: Estimates | None = None,
) -> list[Recognition]:
    """A recognition for each request: the words that the steps may use, and the second pass's weights to try.

    A run makes the `first` pass once for all its methods. `saved` estimates take the place of the steps'.
    """
    steps, enrolments = system.method.steps, [enrolment for enrolment, _ in requests]
    estimating = bool(steps) and saved is None

    if first is None and ((estimating and _needs_words(system, enrolments)) or system.baseline.genders):
        first = passes.first_pass(system.baseline, speakers, (system.weights,))
    if first:
        speakers = first.attached_to(speakers)

    estimates = run_steps(system, speakers, enrolments) if estimating else [saved or {}] * len(requests)

    decodings = [(found, weights) for found, (_, weights) in zip(estimates, requests, strict=True)]
    hypotheses = second_pass(system, speakers, decodings, first)
    return [Recognition(speakers, *pair) for pair in zip(estimates, hypotheses, strict=True)]


def run_steps(system: System, speakers: SpeakerSet, enrolments: Sequence[Enrolment]) -> list[Estimates]:
    """For each enrolment: start at the identity, and let each step improve on the last."""
    if system.method.supervised and _needs_words(system, enrolments):
        speakers = replace(speakers, speakers=speakers.map("", partial(with_references_aligned, system.baseline)))
    starts = speakers.map("", partial(_starts, system, enrolments))
    draws: list[Estimates] = [{name: starts[name][place] for name in starts} for place in range(len(enrolments))]
    for finds_warp, steps in groupby(system.method.steps, key=lambda step: step.finds_warp):
        for step in steps:
            draws = step.run(system, speakers, draws)
        if finds_warp:  # only now, since a search may mend a measured warp that folds the axis
            draws = [_without_folded_warps(system, draw) for draw in draws]
    return draws


def second_pass(
    system: System,
    speakers: SpeakerSet,
    decodings: Sequence[tuple[Estimates, tuple[Weights, ...]]],
    first: FirstPass | None,
) -> list[Hypotheses]:
    """Decode under each set of estimates, with each of its weights."""
    last, done = system.method.steps[-1] if system.method.steps else None, dict[int, Hypotheses]()
    same_model = system.recogniser is system.baseline and not speakers.genders
    for place, (estimates, weights) in enumerate(decodings):
        all_words = not any(each.limited_enrolment for own in estimates.values() for each in own)
        if isinstance(last, ModelAdaptation) and all_words:
            done[place] = last.decode(system, speakers, estimates, weights)
        elif not last and same_model and first and weights == first.tried:
            done[place] = first.hypotheses  # it would only be repeated
    if rest := {
        place: (transforms_of(own), weights) for place, (own, weights) in enumerate(decodings) if place not in done
    }:
        done |= zip(rest, passes.decode(system.name, system.recogniser, speakers, list(rest.values())), strict=True)
    return [done[place] for place in range(len(decodings))]


def _needs_words(system: System, enrolments: Sequence[Enrolment]) -> bool:
    return system.method.needs_first_pass or any(each.words for each in enrolments)


def _starts(system: System, enrolments: Sequence[Enrolment], speaker: SpeakerData) -> list[list[Estimate]]:
    method, every = system.method, tuple(range(len(speaker.utterances)))
    recogniser = system.recogniser.for_speaker(speaker)
    identity = method.family(band=recogniser.extractor.front_end.band)
    unwarped = FeatureTransform((identity,), apply=method.apply if method.finds_warps else "filters")
    whole = any(step.whole_utterances for step in method.steps)

    def start(enrolment: Enrolment, indices: tuple[int, ...]) -> Estimate:
        if _needs_words(system, [enrolment]):
            segments = enrolment.segments(speaker.name, speaker.alignments, indices, whole=whole)
        else:
            segments = recogniser.features.whole(indices)
        return Estimate(indices, segments, unwarped, limited_enrolment=enrolment.words is not None)

    units = [(index,) for index in every] if method.scope == "utterance" else [every]
    return [[start(enrolment, indices) for indices in units] for enrolment in enrolments]


def with_references_aligned(baseline: Recogniser, speaker: SpeakerData) -> SpeakerData:
    examples = zip(speaker.references, baseline.extractor.read(speaker.utterances).unwarped, strict=True)
    return replace(speaker, alignments=tuple(WordAlignment.of(*each, baseline.general.aligner) for each in examples))


def _without_folded_warps(system: System, estimates: Estimates) -> Estimates:
    identity = system.method.family(band=system.recogniser.extractor.front_end.band)
    valid = {warp: warp.is_valid() for warp in {each.warp for own in estimates.values() for each in own}}
    return {
        name: [each if valid[each.warp] else each.without_warp(identity) for each in own]
        for name, own in estimates.items()
    }
