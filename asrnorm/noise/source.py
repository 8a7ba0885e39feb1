"""From the settings to a corpus whose dev and test utterances carry noise."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cache
from pathlib import Path

from asrnorm.corpus.data import Corpus, Utterance
from asrnorm.errors import InputError
from asrnorm.features.settings import FeatureSettings
from asrnorm.noise.added import TALKERS, AddedNoise
from asrnorm.noise.babble import babble_clips
from asrnorm.noise.clips import Clip
from asrnorm.noise.level import BandHz
from asrnorm.noise.recordings import noise_files, recorded_clips
from asrnorm.noise.settings import NoiseSettings
from asrnorm.runtime.digest import digest
from asrnorm.wording import Say, counted

NO_LEVEL = "noise.snr_db is not set, so noise.source adds nothing and the speech stays clean."


@dataclass(frozen=True, eq=False)
class NoiseSource:
    """A run's noise, for all its repeats and folds. Without a level it adds none."""

    settings: NoiseSettings
    seed: int
    sample_rate: int
    band_hz: BandHz
    recorded: tuple[Clip, ...] = ()

    @classmethod
    def open(
        cls, settings: NoiseSettings, features: FeatureSettings, *, sample_rate: int, seed: int, say: Say
    ) -> "NoiseSource":
        band_hz = features.low_hz, features.high_hz or sample_rate / 2
        source = cls(settings, seed, sample_rate, band_hz)
        if not isinstance(settings.source, Path):
            return source
        if settings.snr_db is None:
            noise_files(settings.source)  # a wrong path stops a sweep at its clean run already
            return source
        clips = recorded_clips(settings.source, seed=seed, sample_rate=sample_rate, band_hz=band_hz, say=say)
        return replace(source, recorded=clips)

    @property
    def fingerprint(self) -> str | None:
        """Of the recordings that are used, wherever they lie. The corpus's own covers babble."""
        return _content(self.recorded) if self.recorded else None

    def added_to(self, corpus: Corpus, say: Say) -> Corpus:
        """Training speech stays clean, also where dev repeats it."""
        if (snr_db := self.settings.snr_db) is None:
            return corpus
        babble = self.settings.source == "babble"
        talkers: Mapping[str | None, Sequence[Clip]] = {None: self.recorded} if self.recorded else {}
        if babble:
            found = babble_clips(corpus.train, seed=self.seed, sample_rate=self.sample_rate, band_hz=self.band_hz)
            talkers = dict(found.items())
            _check_talkers(talkers.keys(), corpus, say)
        keys = {name: _content(clips) for name, clips in talkers.items()}

        @cache
        def noise_for(person: str) -> AddedNoise:
            others = [name for name in talkers if name != person]
            key = digest([keys[name] for name in others])
            return AddedNoise(snr_db, self.band_hz, self.seed, key, [talkers[name] for name in others])

        def noisy(utterances: Iterable[Utterance]) -> tuple[Utterance, ...]:
            return tuple(replace(each, noise=noise_for(_person(corpus, each))) for each in utterances)

        return replace(corpus, dev=noisy(corpus.dev), test=noisy(corpus.test))


def _person(corpus: Corpus, utterance: Utterance) -> str:
    return corpus.person_of.get(utterance.speaker, utterance.speaker)


def _content(clips: Iterable[Clip]) -> str:
    return digest([(each.sha256, each.segment.start_s, each.segment.end_s, each.segment.channel) for each in clips])


def _check_talkers(talkers: Iterable[str | None], corpus: Corpus, say: Say) -> None:
    names = set(talkers)
    fewest = len(names) - any(_person(corpus, each) in names for each in corpus.dev + corpus.test)
    if not fewest:
        raise InputError(
            "noise.source=babble needs the speech of a training speaker other than the one that it is added to. "
            "Train on more speakers, or give white or a folder of recordings."
        )
    if fewest < TALKERS:
        say(f"There are few training speakers, so babble may have only {counted(fewest, 'talker')} and not {TALKERS}.")
