"""A front end with the recognisers that were trained on it. It is small enough to travel to a worker."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import lru_cache, partial

from asrnorm.corpus.audio import read_audio
from asrnorm.corpus.data import Utterance
from asrnorm.features.frontend import FrontEnd
from asrnorm.hmm.alignment import Aligner
from asrnorm.hmm.language.model import LanguageModel
from asrnorm.hmm.libraries.choose import make_engine
from asrnorm.hmm.model import AcousticModel
from asrnorm.hmm.phones import Dictionary
from asrnorm.hmm.recogniser import Recogniser
from asrnorm.normalize.speech import Speech
from asrnorm.pipeline.settings import Settings
from asrnorm.voice.tracks import Tracks, track_voice

ANY_GENDER = ""

Models = Mapping[str, AcousticModel]  # by gender; ANY_GENDER is always there


@dataclass(frozen=True, eq=False)
class Reader:
    front_end: FrontEnd
    audio_key: str  # changes if any audio does, since tracks are remembered under it

    def speech(self, utterances: Sequence[Utterance]) -> Speech:
        """Read one speaker. Spectra are cheaper to compute again than to hold for a whole corpus."""
        front_end, rate = self.front_end, self.front_end.sample_rate
        spectra = [front_end.spectra(read_audio(each, sample_rate=rate)) for each in utterances]
        return Speech(utterances[0].speaker, utterances, spectra, front_end, self.tracks)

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
        return cls(reader, {who: Recogniser.build(aligner(each), lm, settings.decode) for who, each in models.items()})

    @property
    def general(self) -> Recogniser:
        return self.recognisers[ANY_GENDER]


@lru_cache(maxsize=10_000)  # some 200 MB; several methods measure the same voices
def _tracks(utterance: Utterance, sample_rate: int, audio_key: str) -> Tracks:
    return track_voice(read_audio(utterance, sample_rate=sample_rate), sample_rate)
