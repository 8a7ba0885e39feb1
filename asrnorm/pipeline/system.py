"""A front end with the recognisers that were trained on it. It is small enough to travel to a worker."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from functools import lru_cache, partial

from asrnorm.arrays import FloatArray
from asrnorm.corpus.audio.samples import read_audio
from asrnorm.corpus.data import Utterance
from asrnorm.features.frontend import FrontEnd
from asrnorm.hmm.alignment import Aligner
from asrnorm.hmm.language.model import LanguageModel
from asrnorm.hmm.libraries.choose import make_engine
from asrnorm.hmm.model import AcousticModel
from asrnorm.hmm.phones import Dictionary
from asrnorm.hmm.recogniser import Recogniser
from asrnorm.normalize.speech import Speech, Warping
from asrnorm.pipeline.settings import Settings
from asrnorm.voice.tracks import Tracks, track_voice

ANY_GENDER, UNADAPTED, BRIEF = "", "unadapted", "brief"

# By gender, and ANY_GENDER is always there. UNADAPTED hears the speech that has no transform yet.
Models = Mapping[str, AcousticModel]


@dataclass(frozen=True, eq=False)
class Reader:
    front_end: FrontEnd
    audio_key: str  # changes if any audio does, since tracks are remembered under it
    projection: FloatArray | None = None
    brief: FrontEnd | None = None  # for a speaker who says very little

    def serving(self, models: Models) -> "Reader":
        """With what these models ask of the front end."""
        usual, front_end = self.front_end, None
        if brief := models.get(BRIEF):
            settings = replace(usual.settings, high_hz=brief.high_hz)
            front_end = FrontEnd(settings, sample_rate=usual.sample_rate, usual_mean=brief.usual_mean)
        return replace(self, projection=models[ANY_GENDER].projection, brief=front_end)

    def speech(self, utterances: Sequence[Utterance]) -> Speech:
        """Read one speaker. Spectra are cheaper to compute again than to hold for a whole corpus."""
        front_end, rate = self.front_end, self.front_end.sample_rate
        spectra = [front_end.spectra(read_audio(each, sample_rate=rate)) for each in utterances]
        speech = Speech(utterances[0].speaker, utterances, spectra, front_end, self.tracks, self.projection)
        if self.brief and speech.is_brief(speech.whole(range(len(spectra)))):
            return replace(speech, front_end=self.brief, brief=True)
        return speech

    def tracks(self, utterance: Utterance) -> Tracks:
        return _tracks(utterance, self.front_end.sample_rate, self.audio_key)


@dataclass(frozen=True, eq=False)
class System:
    reader: Reader
    recognisers: Mapping[str, Recogniser]  # as `Models`

    @classmethod
    def build(
        cls, reader: Reader, models: Models, dictionary: Dictionary, lm: LanguageModel, settings: Settings
    ) -> "System":
        aligner = partial(Aligner, dictionary=dictionary, engine=make_engine(settings.engine))
        recognisers = {who: Recogniser.build(aligner(each), lm, settings.decode) for who, each in models.items()}
        return cls(reader.serving(models), recognisers)

    @property
    def general(self) -> Recogniser:
        return self.recognisers[ANY_GENDER]

    def recogniser(self, speech: Speech, gender: str, warping: Warping | None = None) -> Recogniser:
        """The one for this speaker's features under the warping."""
        if speech.brief:
            return self.recognisers[BRIEF]
        own = self.adapted(gender)
        return own if warping and warping.affine else self.recognisers.get(UNADAPTED, own)

    def adapted(self, gender: str) -> Recogniser:
        """The one that a transform is fitted to."""
        return self.recognisers.get(gender, self.general)


@lru_cache(maxsize=10_000)  # some 200 MB; several methods measure the same voices
def _tracks(utterance: Utterance, sample_rate: int, audio_key: str) -> Tracks:
    return track_voice(read_audio(utterance, sample_rate=sample_rate), sample_rate)
