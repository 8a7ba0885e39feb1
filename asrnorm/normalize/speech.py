"""The speech that a step is given for one estimate: an utterance's, a speaker's or everybody's."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import partial
from itertools import chain
from typing import TYPE_CHECKING, TypeVar

import numpy as np

from asrnorm.arrays import FloatArray
from asrnorm.asr.speaker import Segment, SpeakerData
from asrnorm.asr.speaker_set import SpeakerSet
from asrnorm.asr.transform import FeatureTransform
from asrnorm.normalize.criteria import Criterion, Likelihood
from asrnorm.normalize.curve import ObjectiveCurve, total
from asrnorm.normalize.objective import Objective
from asrnorm.normalize.speech_sample import SpeechSample, speech_mask
from asrnorm.voice.tracks import Tracks
from asrnorm.warps import Warp

if TYPE_CHECKING:
    from asrnorm.normalize.system import System

Value = TypeVar("Value")


class NoSpeechError(Exception):
    """A step has asked about speech that is not there. The step ends, and has found no warp."""


@dataclass(frozen=True, eq=False)
class Speech(ABC):
    """Some segments: utterances without their silent ends, or the words that `enroll.words` allows."""

    system: "System"

    @property
    @abstractmethod
    def speaker(self) -> str | None:
        """None with the scope `all`."""

    @abstractmethod
    def by_speaker(self, task: Callable[["SpeakerSpeech"], Value]) -> dict[str, Value]:
        """The task of each speaker's part. It may be sent to a worker."""

    @property
    def sample_rate(self) -> int:
        return self.system.recogniser.extractor.front_end.sample_rate

    def allows(self, warp: Warp) -> bool:
        """Whether a search by likelihood may try it: it increases, and makes no filters empty or equal."""
        front_end = self.system.recogniser.extractor.front_end
        return warp.is_valid() and front_end.keeps_filters(replace(warp, band=front_end.band))

    def log_likelihoods(self, warps: Sequence[Warp]) -> FloatArray:
        """Of the first pass's words under each warp, in nats. A warp that is not allowed gets −∞."""
        warps = list(warps)
        scores, valid = np.full(len(warps), -np.inf), np.flatnonzero(list(map(self.allows, warps)))
        if len(valid):
            if not (curve := total(self.curves([warps[index] for index in valid], Likelihood()).values())):
                raise NoSpeechError
            scores[valid] = curve.log_likelihoods
        return scores

    def features(self, warp: Warp) -> list[FloatArray]:
        """Each segment's (frames, dimension) features under the warp, as the model gets them."""
        return self._pieces(partial(_features, warp))

    def samples(self) -> list[FloatArray]:
        """Each segment's audio at `sample_rate`, from −1 to 1."""
        return self._pieces(_samples)

    def tracks(self) -> list[Tracks]:
        return list(chain(*self.by_speaker(_tracks).values()))

    def curves(
        self, warps: Sequence[Warp], criterion: Criterion, *, jacobian: float = 0.0, first_s: float | None = None
    ) -> dict[str, ObjectiveCurve]:
        """Of each speaker who has words, from all their segments or from as few as reach `first_s` seconds."""
        found = self.by_speaker(partial(_curve, warps, criterion, jacobian, first_s))
        return {name: curve for name, curve in found.items() if curve}

    def ubm_curves(self, warps: Sequence[Warp], *, first_s: float | None = None) -> dict[str, ObjectiveCurve]:
        """The same under the system's UBM, of each speaker who has speech frames."""
        found = self.by_speaker(partial(_ubm_curve, warps, first_s))
        return {name: curve for name, curve in found.items() if curve}

    def _pieces(self, task: Callable[["SpeakerSpeech"], list[FloatArray]]) -> list[FloatArray]:
        if not (pieces := list(chain(*self.by_speaker(task).values()))):
            raise NoSpeechError
        return pieces


@dataclass(frozen=True, eq=False)
class SpeakerSpeech(Speech):
    """One speaker's segments, in the worker that has read their audio."""

    objective: Objective
    segments: Sequence[Segment]

    @property
    def speaker(self) -> str:
        return self.objective.recogniser.speaker.name

    def by_speaker(self, task: Callable[["SpeakerSpeech"], Value]) -> dict[str, Value]:
        return {self.speaker: task(self)}


@dataclass(frozen=True, eq=False)
class PooledSpeech(Speech):
    """Everybody's segments. Each question goes to the workers, so that no process holds all the audio."""

    speakers: SpeakerSet
    segments: Mapping[str, Sequence[Segment]]

    @property
    def speaker(self) -> None:
        return None

    def by_speaker(self, task: Callable[["SpeakerSpeech"], Value]) -> dict[str, Value]:
        return self.speakers.map("", partial(_ask, self.system, task), self.segments)


def _ask(
    system: "System", task: Callable[[SpeakerSpeech], Value], speaker: SpeakerData, segments: Sequence[Segment]
) -> Value:
    return task(SpeakerSpeech(system, Objective(system, speaker), segments))


def _curve(
    warps: Sequence[Warp], criterion: Criterion, jacobian: float, first_s: float | None, speech: SpeakerSpeech
) -> ObjectiveCurve | None:
    return speech.objective.curve(_first_segments(speech, first_s), warps, criterion, jacobian)


def _ubm_curve(warps: Sequence[Warp], first_s: float | None, speech: SpeakerSpeech) -> ObjectiveCurve | None:
    ubm, spectra = speech.system.ubm, speech.objective.recogniser.features.spectra
    assert ubm, "trained for any method that needs it"
    segments, parts = tuple(_first_segments(speech, first_s)), []
    for each in segments:
        own, frames = spectra[each.utterance], slice(each.start, each.stop)
        parts.append(own.power[frames][speech_mask(own)[frames]])
    if not (warps and (sample := SpeechSample.of(parts, ubm.front_end))):
        return None
    return ObjectiveCurve(warps, sum(map(len, parts)) * ubm.log_likelihoods(sample, warps), segments)


def _first_segments(speech: SpeakerSpeech, seconds: float | None) -> Sequence[Segment]:
    if not seconds:
        return speech.segments
    frames = seconds * 1000 / speech.system.recogniser.extractor.front_end.settings.shift_ms
    ends = np.cumsum([each.stop - each.start for each in speech.segments])
    return speech.segments[: int(np.searchsorted(ends, frames)) + 1]


def _features(warp: Warp, speech: SpeakerSpeech) -> list[FloatArray]:
    transform = FeatureTransform((warp,), apply=speech.system.method.apply)
    features = speech.objective.recogniser.transformed({each.utterance: transform for each in speech.segments})
    return [features[each.utterance][each.start : each.stop] for each in speech.segments if each.stop > each.start]


def _samples(speech: SpeakerSpeech) -> list[FloatArray]:
    recogniser = speech.objective.recogniser
    shift, length = recogniser.extractor.front_end.framing.shift, recogniser.extractor.front_end.framing.length
    indices = {each.utterance for each in speech.segments}
    audio = {index: recogniser.extractor.samples(recogniser.speaker.utterances[index]) for index in indices}
    return [
        audio[each.utterance][each.start * shift : (each.stop - 1) * shift + length]
        for each in speech.segments
        if each.stop > each.start
    ]


def _tracks(speech: SpeakerSpeech) -> list[Tracks]:
    extractor, utterances = speech.objective.recogniser.extractor, speech.objective.recogniser.speaker.utterances
    return [extractor.tracks(utterances[each.utterance], each.start, each.stop) for each in speech.segments]
