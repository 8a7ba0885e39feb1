"""One speaker's speech as an estimator gets it, and its features under what was estimated."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from asrnorm.arrays import FloatArray, IntArray
from asrnorm.corpus.data import Utterance, Words
from asrnorm.features.frontend import FrontEnd
from asrnorm.features.spectra import Spectra
from asrnorm.hmm.alignment import Aligner
from asrnorm.voice.tracks import Tracks
from asrnorm.warps import Warp


@dataclass(frozen=True)
class Heard:
    """An utterance's words, from the first pass or its transcript, each with its range of frames."""

    words: Words = ()
    frames: tuple[tuple[int, int], ...] = ()

    @classmethod
    def aligned(cls, words: Words, features: FloatArray, aligner: Aligner) -> "Heard":
        """Nothing is heard where the words do not fit the frames."""
        alignment = aligner.align(aligner.graph(words), features)
        return cls(words, tuple((span.start, span.stop) for span in alignment.word_frames())) if alignment else cls()


@dataclass(frozen=True)
class Excerpt:
    """The words of an utterance, or one of them."""

    utterance: int  # its place in the speaker's speech
    start: int
    stop: int
    words: Words


@dataclass(frozen=True)
class Warping:
    """How to get an utterance's features: one warp, or one for each region of its frames."""

    warps: tuple[Warp, ...]
    regions: bytes = b""  # each frame's region; bytes, so that a warping can be a key

    @property
    def frame_regions(self) -> IntArray:
        return np.frombuffer(self.regions, np.uint8)

    @property
    def shares(self) -> FloatArray:
        """Each warp's share of the frames."""
        if not self.regions:
            return np.ones(1)
        return np.bincount(self.frame_regions, minlength=len(self.warps)) / len(self.regions)


@dataclass(frozen=True, eq=False)
class Speech:
    speaker: str
    utterances: Sequence[Utterance]
    spectra: Sequence[Spectra]
    front_end: FrontEnd
    track: Callable[[Utterance], Tracks]

    def versions(self, warps: Sequence[Warp], indices: Sequence[int]) -> Iterator[tuple[int, FloatArray]]:
        """Each of these utterances with its (warps, frames, dimension) features."""
        return zip(indices, self.front_end.features(self.spectra, warps, only=indices), strict=True)

    def features(self, warpings: Mapping[int, Warping]) -> dict[int, FloatArray]:
        """The (frames, dimension) features of some utterances, each under its own warping."""
        users: dict[tuple[Warp, ...], list[int]] = {}
        for index, warping in warpings.items():
            users.setdefault(warping.warps, []).append(index)
        features = {}
        for warps, indices in users.items():
            for index, versions in self.versions(warps, indices):
                regions = warpings[index].frame_regions
                features[index] = versions[regions, np.arange(len(regions))] if len(regions) else versions[0]
        return features

    def tracks(self, excerpt: Excerpt) -> Tracks:
        times_s = map(self.front_end.time_s, (excerpt.start, excerpt.stop))
        return self.track(self.utterances[excerpt.utterance]).between(*times_s)
