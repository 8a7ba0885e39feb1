"""A second recogniser for a speaker who says only a few words in all: too little for a cepstral mean of their own."""

from collections.abc import Callable
from dataclasses import dataclass, field, replace
from functools import partial
from typing import Any, NamedTuple

from asrnorm.arrays import FloatArray
from asrnorm.asr.recogniser import Models, Recogniser, SpeakerRecogniser
from asrnorm.asr.speaker import SpeakerData
from asrnorm.asr.transform import Transforms
from asrnorm.features.frontend import FrontEnd
from asrnorm.features.settings import FeatureSettings
from asrnorm.hmm.model import AcousticModel

SHORT = "brief"  # the model's name in systems.json


class CmnPrior(NamedTuple):
    mean: tuple[float, ...]  # the training speakers', of the static features
    frames: float  # its weight


class CmnPriorFrontEnd(FrontEnd):
    """The mean of few frames is drawn towards a prior, all but the level."""

    def __init__(self, settings: FeatureSettings, *, sample_rate: int, prior: CmnPrior) -> None:
        super().__init__(settings, sample_rate=sample_rate)
        self.prior = prior

    def __reduce__(self) -> tuple[Callable[[FeatureSettings], FrontEnd], tuple[FeatureSettings]]:
        return partial(CmnPriorFrontEnd, sample_rate=self.sample_rate, prior=self.prior), (self.settings,)

    def _mean(self, total: FloatArray, frames: int) -> FloatArray:
        mean = super()._mean(total, frames)
        if frames:
            mean[:, 1:] += (self.prior.mean - mean)[:, 1:] * self.prior.frames / (self.prior.frames + frames)
        return mean


@dataclass(frozen=True, eq=False)
class ShortUtteranceModel(AcousticModel):
    """With what its front end needs besides the run's settings."""

    high_hz: float = field(kw_only=True)  # the top of the filter bank
    cmn_prior: CmnPrior = field(kw_only=True)
    short_s: float = field(kw_only=True)  # it serves speakers with less speech than this

    def front_end(self, usual: FrontEnd) -> FrontEnd:
        settings = replace(usual.settings, high_hz=self.high_hz)
        return CmnPriorFrontEnd(settings, sample_rate=usual.sample_rate, prior=self.cmn_prior)

    def _arrays(self) -> dict[str, Any]:
        prior = {"usual_mean": self.cmn_prior.mean, "prior_frames": self.cmn_prior.frames}
        return super()._arrays() | prior | {"high_hz": self.high_hz, "short_s": self.short_s}

    @classmethod
    def _fields(cls, arrays: dict[str, Any]) -> dict[str, Any]:
        """The defaults are for the files of release 0.1.0."""
        prior = CmnPrior(tuple(arrays["usual_mean"].tolist()), float(arrays.get("prior_frames", 30)))
        own = {"high_hz": float(arrays["high_hz"]), "cmn_prior": prior, "short_s": float(arrays.get("short_s", 1))}
        return super()._fields(arrays) | own


@dataclass(frozen=True, eq=False)
class ShortUtteranceRecogniser(Recogniser):
    """Hands a speaker with under `short_s` of speech to another recogniser."""

    short: Recogniser
    short_s: float

    @property
    def models(self) -> Models:
        return {**super().models, SHORT: self.short.general.aligner.model}

    def for_speaker(self, speaker: SpeakerData) -> SpeakerRecogniser:
        usual = super().for_speaker(speaker)
        if usual.features.speech_s(usual.features.whole()) >= self.short_s:
            return usual
        return _ShortSpeakerRecogniser(speaker, self.short.extractor, self.short.general, self.short.general)


class _ShortSpeakerRecogniser(SpeakerRecogniser):
    def transformed(self, transforms: Transforms) -> dict[int, FloatArray]:
        """A saved fMLLR transform was fitted to the other model."""
        return super().transformed({index: each.with_fmllr(None) for index, each in transforms.items()})


def is_short(recogniser: SpeakerRecogniser) -> bool:
    """Whether the speaker has been given the model for short utterances."""
    return isinstance(recogniser, _ShortSpeakerRecogniser)
