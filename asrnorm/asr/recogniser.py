"""A front end with the models that were trained on it. It is small enough to travel to a worker."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property

from asrnorm.arrays import FloatArray
from asrnorm.asr.extractor import FeatureExtractor, SpeakerFeatures
from asrnorm.asr.speaker import ANY_GENDER, SpeakerData
from asrnorm.asr.transform import FeatureTransform, Transforms
from asrnorm.corpus.data import Words
from asrnorm.hmm.decoder import Weights
from asrnorm.hmm.decoding import Decoder
from asrnorm.hmm.model import AcousticModel

# Models go by the names that systems.json gives them: ANY_GENDER, which is always there, perhaps "f" and "m", and
# after speaker-adaptive training UNADAPTED, for speech that has no fMLLR transform.
Models = Mapping[str, AcousticModel]
GENDERS, UNADAPTED = ("f", "m"), "unadapted"

WordsByWeights = tuple[Words | None, ...]  # an utterance's words under each of some weights; None where no path fits


@dataclass(frozen=True, eq=False)
class Recogniser:
    extractor: FeatureExtractor
    decoders: Mapping[str, Decoder]  # named as `Models` are

    @property
    def general(self) -> Decoder:
        return self.decoders[ANY_GENDER]

    @property
    def genders(self) -> list[str]:
        """Those that have a model of their own."""
        return [gender for gender in GENDERS if gender in self.decoders]

    @property
    def models(self) -> Models:
        return {name: decoder.aligner.model for name, decoder in self.decoders.items()}

    def for_speaker(self, speaker: SpeakerData) -> "SpeakerRecogniser":
        """With the front end and the models that suit the speaker. A subclass may read the audio to choose them."""
        sat = self.decoders.get(speaker.gender, self.general)
        return SpeakerRecogniser(speaker, self.extractor, self.decoders.get(UNADAPTED, sat), sat)


@dataclass(frozen=True, eq=False)
class SpeakerRecogniser:
    """A recogniser at work on one speaker."""

    speaker: SpeakerData
    extractor: FeatureExtractor
    speaker_independent: Decoder
    sat: Decoder  # for features after fMLLR; without speaker-adaptive training, the same one

    @cached_property
    def features(self) -> SpeakerFeatures:
        return self.extractor.read(self.speaker.utterances)

    def transformed(self, transforms: Transforms) -> dict[int, FloatArray]:
        return self.features.transformed(transforms)

    def decoder(self, transform: FeatureTransform | None) -> Decoder:
        return self.sat if transform and transform.affine else self.speaker_independent

    def decode(self, transforms: Transforms, weights: Sequence[Weights]) -> dict[int, WordsByWeights]:
        """The utterances that have a transform or, if none has, all of them."""
        return {
            index: words_by_weights(self.decoder(transforms.get(index)), features, weights)
            for index, features in self.transformed(transforms).items()
        }


def words_by_weights(decoder: Decoder, features: FloatArray, weights: Sequence[Weights]) -> WordsByWeights:
    return tuple(each.words if each else None for each in decoder.decode(features, weights))
