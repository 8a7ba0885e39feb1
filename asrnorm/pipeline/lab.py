"""What all stages of a run share. It stays in the main process."""

from dataclasses import dataclass, field

from asrnorm.corpus.data import Corpus
from asrnorm.normalize.measuring import Meter
from asrnorm.pipeline.cache import Cache
from asrnorm.pipeline.settings import Settings
from asrnorm.pipeline.workers import Workers


@dataclass(frozen=True, eq=False)
class Lab:
    settings: Settings
    corpus: Corpus
    fingerprint: str  # of the audio and the text of all splits
    sample_rate: int
    meter: Meter
    cache: Cache
    workers: Workers
    notes: dict[str, None] = field(default_factory=dict)  # in order, each once

    def note(self, sentence: str) -> None:
        """Tell the user now, and in the report."""
        if sentence not in self.notes:
            self.notes[sentence] = None
            self.workers.progress.console.print(sentence, style="yellow", markup=False)
