"""A second recogniser for a speaker who says about one word in all: too little for a cepstral mean of their own."""

from collections.abc import Callable
from dataclasses import dataclass, field, replace
from functools import partial
from typing import Any

from asrnorm.arrays import FloatArray
from asrnorm.asr.recogniser import Models, Recogniser, SpeakerRecogniser
from asrnorm.asr.speaker import SpeakerData
from asrnorm.asr.transform import Transforms
from asrnorm.features.frontend import FrontEnd
from asrnorm.features.settings import FeatureSettings
from asrnorm.hmm.model import AcousticModel

SHORT = "brief"  # the model's name in systems.json
_SHORT_S = 1.0  # of speech frames
_CMN_PRIOR_FRAMES = 30


class CmnPriorFrontEnd(FrontEnd):
    """The mean of few frames is drawn towards a prior, all but the level."""

    def __init__(self, settings: FeatureSettings, *, sample_rate: int, cmn_prior: tuple[float, ...]) -> None:
        super().__init__(settings, sample_rate=sample_rate)
        self.cmn_prior = cmn_prior

    def __reduce__(self) -> tuple[Callable[[FeatureSettings], FrontEnd], tuple[FeatureSettings]]:
        return partial(CmnPriorFrontEnd, sample_rate=self.sample_rate, cmn_prior=self.cmn_prior), (self.settings,)

    def _mean(self, total: FloatArray, frames: int) -> FloatArray:
        mean = super()._mean(total, frames)
        if frames:
            mean[:, 1:] += (self.cmn_prior - mean)[:, 1:] * _CMN_PRIOR_FRAMES / (_CMN_PRIOR_FRAMES + frames)
        return mean


@dataclass(frozen=True, eq=False)
class ShortUtteranceModel(AcousticModel):
    """With what its front end needs besides the run's settings."""

    high_hz: float = field(kw_only=True)  # the top of the filter bank
    cmn_prior: tuple[float, ...] = field(kw_only=True)  # the training speakers' mean of the static features

    def front_end(self, usual: FrontEnd) -> FrontEnd:
        settings = replace(usual.settings, high_hz=self.high_hz)
        return CmnPriorFrontEnd(settings, sample_rate=usual.sample_rate, cmn_prior=self.cmn_prior)

    def _arrays(self) -> dict[str, Any]:
        return super()._arrays() | {"high_hz": self.high_hz, "usual_mean": self.cmn_prior}

    @classmethod
    def _fields(cls, arrays: dict[str, Any]) -> dict[str, Any]:
        own = {"high_hz": float(arrays["high_hz"]), "cmn_prior": tuple(arrays["usual_mean"].tolist())}
        return super()._fields(arrays) | own


@dataclass(frozen=True, eq=False)
class ShortUtteranceRecogniser(Recogniser):
    """Hands a speaker with under a second of speech to another recogniser."""

    short: Recogniser

    @property
    def models(self) -> Models:
        return {**super().models, SHORT: self.short.general.aligner.model}

    def for_speaker(self, speaker: SpeakerData) -> SpeakerRecogniser:
        usual = super().for_speaker(speaker)
        if usual.features.speech_s(usual.features.whole()) >= _SHORT_S:
            return usual
        return _ShortSpeakerRecogniser(speaker, self.short.extractor, self.short.general, self.short.general)


class _ShortSpeakerRecogniser(SpeakerRecogniser):
    def transformed(self, transforms: Transforms) -> dict[int, FloatArray]:
        """A saved fMLLR transform was fitted to the other model."""
        return super().transformed({index: each.with_fmllr(None) for index, each in transforms.items()})


def is_short(recogniser: SpeakerRecogniser) -> bool:
    """Whether the speaker has been given the model for short utterances."""
    return isinstance(recogniser, _ShortSpeakerRecogniser)
