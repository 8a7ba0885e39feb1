"""One system's stored warps and words, with the speech that they belong to."""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass
from functools import cache, cached_property

import pandas as pd

from asrnorm.arrays import FloatArray
from asrnorm.asr.recogniser import Recogniser, SpeakerRecogniser
from asrnorm.asr.speaker import ANY_GENDER, SpeakerData, WordAlignment
from asrnorm.asr.transform import FeatureTransform
from asrnorm.corpus.audio.samples import audio_info
from asrnorm.corpus.data import Utterance
from asrnorm.corpus.paths import short_names
from asrnorm.errors import InputError
from asrnorm.evaluate.columns import KEY_COLUMNS
from asrnorm.export.names import safe_keys
from asrnorm.export.sclite import Timed, channel_name
from asrnorm.features.frontend import FrontEnd
from asrnorm.report.storage import read_table, reading
from asrnorm.store.files import WARPS_FILE
from asrnorm.store.run import StoredRun
from asrnorm.store.source_audio import NEW_RECORDINGS, Whereabouts, is_estimate, source_utterances
from asrnorm.store.systems import StoredSystem
from asrnorm.store.warped_speech import WarpedSpeech
from asrnorm.wording import Say


@dataclass(frozen=True, eq=False)
class ExportSource(WarpedSpeech):
    run: StoredRun
    stored: StoredSystem
    draw: int
    where: Whereabouts
    say: Say

    @cached_property
    def rows(self) -> pd.DataFrame:
        """Of hypotheses.csv, by utterance id. An estimate has no column of references."""
        texts = ("speaker", "hypothesis", *(() if is_estimate(self.run) else ("reference",)))
        table = read_table(path := self.run.folder / "hypotheses.csv", (*KEY_COLUMNS, "draw", "utterance", *texts))
        table = table[(table[list(KEY_COLUMNS)] == pd.Series(self.stored.key)).all(axis=1)]
        table = table[table["repeat"] == 1] if "repeat" in table else table  # whose models and exact warps are kept
        rows = table[table["draw"] == self.draw].set_index("utterance")
        if len(table) and not len(rows):
            raise InputError(
                f"--draw: {self.stored.method} has no draw {self.draw}. Its last is {table['draw'].max()}."
            )
        with reading(path):
            if not (len(rows) and rows.index.is_unique and path.read_bytes().endswith(b"\n")):
                raise ValueError(f"the rows of {self.stored.method} are missing, cut off or repeated")
        return rows

    def column(self, name: str) -> dict[str, str]:
        return dict(zip(self.rows.index, self.rows[name], strict=True))

    @property
    def method(self) -> str:
        return self.stored.method

    @property
    def labels(self) -> dict[str, object]:
        corpus = NEW_RECORDINGS if is_estimate(self.run) else self.run.corpus
        return {**self.stored.key, "draw": self.draw, "corpus": corpus, "synthetic": self.run.synthetic}

    @cached_property
    def speakers(self) -> dict[str, str]:
        return self.column("speaker")

    @property
    def front_end(self) -> FrontEnd:
        return self.recogniser.extractor.front_end

    @property
    def projected(self) -> bool:
        return self.recogniser.extractor.projection is not None

    @property
    def by_utterance(self) -> bool:
        return self.run.settings.methods[self.method].scope == "utterance"

    @cached_property
    def transforms(self) -> dict[str, FeatureTransform]:
        names, saved = self.keys.keys(), self.run.transforms(self.stored, draw=self.draw)
        found = {name: each.transform for each in saved for name in each.utterances}
        with reading(self.run.folder / WARPS_FILE):
            if found and found.keys() != names:
                raise ValueError("its utterances are not those of hypotheses.csv")
        return found

    @cached_property
    def utterances(self) -> list[Utterance]:
        found = source_utterances(self.run, self.where, self.say)
        # Some methods are tried on a few speakers only.
        speakers = set(self.rows["speaker"])
        utterances = [each for each in found if each.speaker in speakers]
        with reading(self.run.folder / "hypotheses.csv"):
            if {each.id for each in utterances} != self.keys.keys():
                raise ValueError("its utterances are not those of the audio")
        return utterances

    @cached_property
    def recogniser(self) -> Recogniser:
        return self._recogniser_of(self.stored.fold)

    @cached_property
    def _recogniser_of(self) -> Callable[[int | None], Recogniser]:
        """In a cross-validation each fold has its own."""

        @cache
        def load(fold: int | None) -> Recogniser:
            stored = self.run.in_fold(self.stored, fold)
            return self.run.recogniser(stored, stored.second_pass, audio_key=self.run.fingerprint)

        return load

    def features(self) -> Iterator[tuple[Utterance, FloatArray]]:
        return ((utterance, features) for utterance, features, _ in self.decoded())

    def decoded(self) -> Iterator[tuple[Utterance, FloatArray, SpeakerRecogniser]]:
        """The features as the second pass saw them, with its recogniser."""
        for own in self._each_speakers():
            with reading(self.run.folder / WARPS_FILE):
                row = self.rows.loc[own[0].id].to_dict()
                speaker = SpeakerData(tuple(own), gender=str(row.get("model_gender", ANY_GENDER)))
                recogniser = self._recogniser_of(row.get("fold", self.stored.fold)).for_speaker(speaker)
                features = speaker_features(recogniser, self.transforms)
            for utterance, each in self._in_order(own, features):
                yield utterance, each, recogniser

    def segment(self, utterance: Utterance, text: str, within_s: tuple[float, float] | None = None) -> Timed:
        """The utterance, or a stretch of it, in its source file."""
        start_s, end_s = (utterance.start_s + s for s in within_s or (0, audio_info(utterance).duration_s))
        channel, speaker = channel_name(utterance.channel), self.speaker_keys[utterance.id]
        return Timed(self._recordings[str(utterance.path)], channel, start_s, end_s, text, speaker)

    def timed_words(
        self, utterance: Utterance, features: FloatArray, recogniser: SpeakerRecogniser
    ) -> tuple[list[Timed], bool]:
        """The words, and whether they could be aligned. If not, they share the time evenly.

        A word that the scoring rules made and the lexicon lacks is aligned as any speech.
        """
        row = self.rows.loc[utterance.id]
        # Where NIST's rules were applied, its scorer wants the words from before them.
        text = row.get("recognised", row["hypothesis"])
        words = tuple(text.split()) if isinstance(text, str) else ()
        aligner = recogniser.decoder(self.transforms.get(utterance.id)).aligner
        frames, time_s = WordAlignment.of(words, features, aligner).frames, self.front_end.time_s
        spans_s = [(time_s(start), time_s(stop)) for start, stop in frames]
        if not (aligned := len(spans_s) == len(words)):
            each_s = audio_info(utterance).duration_s / len(words)
            spans_s = [(index * each_s, (index + 1) * each_s) for index in range(len(words))]
        return [self.segment(utterance, *pair) for pair in zip(words, spans_s, strict=True)], aligned

    @cached_property
    def _recordings(self) -> dict[str, str]:
        """A key for each source file, by its path."""
        names = short_names({each.path for each in self.utterances})
        if len(set(names.values())) < len(names):  # only their suffixes differ
            names = {path: str(path) for path in names}
        keys = safe_keys(names.values())
        return {str(path): keys[name] for path, name in names.items()}


def speaker_features(recogniser: SpeakerRecogniser, transforms: Mapping[str, FeatureTransform]) -> list[FloatArray]:
    """One speaker's, under the transforms by utterance id, or unwarped if there are none."""
    speaker, spectra = recogniser.speaker, recogniser.features.spectra
    own = {index: transforms[each.id] for index, each in enumerate(speaker.utterances) if transforms}
    if any(each.regions and len(each.regions) != len(spectra[index]) for index, each in own.items()):
        raise ValueError(f"the regions of {speaker.name} do not match the frames")
    features = recogniser.transformed(own)
    return [features[index] for index in range(len(spectra))]
