"""What all stages of a run share."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field

from asrnorm.corpus.audio import read_audio
from asrnorm.corpus.data import Corpus, Utterance
from asrnorm.features.frontend import FrontEnd
from asrnorm.hmm.engine import Engine
from asrnorm.normalize.measuring import Meter
from asrnorm.normalize.speech import Speech
from asrnorm.pipeline.cache import Cache
from asrnorm.pipeline.settings import Settings
from asrnorm.pipeline.workers import Workers
from asrnorm.voice.tracks import Tracks, track_voice


@dataclass(frozen=True, eq=False)
class Lab:
    settings: Settings
    corpus: Corpus
    sample_rate: int
    engine: Engine
    meter: Meter
    cache: Cache
    workers: Workers
    notes: dict[str, None] = field(default_factory=dict)  # in order, each once
    _tracks: dict[Utterance, Tracks] = field(default_factory=dict)

    def note(self, sentence: str) -> None:
        """Tell the user now, and in the report."""
        if sentence not in self.notes:
            self.notes[sentence] = None
            self.workers.progress.console.print(sentence, style="yellow", markup=False)

    def speech(self, utterances: Sequence[Utterance], front_end: FrontEnd) -> Speech:
        """Read one speaker. Spectra are cheaper to compute again than to hold for a whole corpus."""
        spectra = [front_end.spectra(read_audio(each, sample_rate=self.sample_rate)) for each in utterances]
        return Speech(utterances[0].speaker, utterances, spectra, front_end, self.tracks)

    def tracks(self, utterance: Utterance) -> Tracks:
        if utterance not in self._tracks:
            self._tracks[utterance] = track_voice(read_audio(utterance, sample_rate=self.sample_rate), self.sample_rate)
        return self._tracks[utterance]


def by_speaker(utterances: Iterable[Utterance]) -> dict[str, list[Utterance]]:
    speakers: dict[str, list[Utterance]] = {}
    for utterance in utterances:
        speakers.setdefault(utterance.speaker, []).append(utterance)
    return speakers
