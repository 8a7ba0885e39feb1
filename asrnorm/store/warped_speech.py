"""Utterances with their stored warps: what `asrnorm export` needs of any folder."""

from abc import ABC, abstractmethod
from collections.abc import Iterator, Mapping, Sequence
from functools import cached_property

import numpy as np
import pandas as pd

from asrnorm.arrays import FloatArray
from asrnorm.asr.transform import FeatureTransform
from asrnorm.corpus.audio.samples import read_audio
from asrnorm.corpus.data import Utterance
from asrnorm.corpus.selection import by_speaker
from asrnorm.export.audio import warped_audio
from asrnorm.export.names import safe_keys
from asrnorm.features.frontend import FrontEnd
from asrnorm.warps import Warp


class WarpedSpeech(ABC):
    """Each part is read when it is first needed, so what needs no audio needs no corpus. Mappings are by id."""

    @property
    @abstractmethod
    def method(self) -> str: ...

    @property
    @abstractmethod
    def labels(self) -> Mapping[str, object]:
        """The columns that say where the warps are from."""

    @property
    @abstractmethod
    def speakers(self) -> Mapping[str, str]: ...

    @property
    @abstractmethod
    def transforms(self) -> Mapping[str, FeatureTransform]:
        """Empty for a method that estimates nothing."""

    @property
    @abstractmethod
    def utterances(self) -> Sequence[Utterance]: ...

    @property
    @abstractmethod
    def front_end(self) -> FrontEnd: ...

    @abstractmethod
    def features(self) -> Iterator[tuple[Utterance, FloatArray]]:
        """In the order of the keys. One speaker's are in memory at a time."""

    @property
    def projected(self) -> bool:
        return False

    @property
    def by_utterance(self) -> bool:
        """Whether each utterance has a warp of its own."""
        return False

    @cached_property
    def keys(self) -> dict[str, str]:
        return safe_keys(self.speakers)

    @cached_property
    def speaker_keys(self) -> dict[str, str]:
        keys = safe_keys(self.speakers.values())
        return {name: keys[speaker] for name, speaker in self.speakers.items()}

    def index(self) -> pd.DataFrame:
        """The rows of utterances.csv."""
        return pd.DataFrame(
            {"key": self.keys[name], "utterance": name, "speaker_key": self.speaker_keys[name], "speaker": speaker}
            | dict(self.labels)
            for name, speaker in self.speakers.items()
        )

    def audio(self, utterance: Utterance) -> FloatArray:
        """Warped, at the front end's sample rate."""
        front_end, transform = self.front_end, self.transforms[utterance.id]
        changes_s = np.array([front_end.time_s(frame) for frame in range(1, len(transform.regions))])

        def warp_at(time_s: float) -> Warp:
            return transform.warps[transform.regions[np.searchsorted(changes_s, time_s)] if transform.regions else 0]

        samples = read_audio(utterance, sample_rate=front_end.sample_rate)
        return warped_audio(samples, warp_at, sample_rate=front_end.sample_rate)

    def _each_speakers(self) -> list[Sequence[Utterance]]:
        return sorted(by_speaker(self.utterances).values(), key=lambda own: self.speaker_keys[own[0].id])

    def _in_order(self, own: Sequence[Utterance], features: Sequence[FloatArray]) -> list[tuple[Utterance, FloatArray]]:
        return sorted(zip(own, features, strict=True), key=lambda pair: self.keys[pair[0].id])
