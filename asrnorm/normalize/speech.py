"""One speaker's speech as an estimator gets it, and its features under what was estimated."""

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from math import isqrt
from typing import Literal

import numpy as np

from asrnorm.arrays import FloatArray, IntArray
from asrnorm.corpus.data import Utterance, Words
from asrnorm.features.frontend import FrontEnd
from asrnorm.features.matrix import cepstral_matrix
from asrnorm.features.spectra import Spectra
from asrnorm.hmm.alignment import Aligner
from asrnorm.hmm.projection import project
from asrnorm.normalize.fmllr import Affine
from asrnorm.voice.tracks import Tracks
from asrnorm.warps import Warp

Apply = Literal["filters", "matrix"]

# Less loud speech than this is about one word: too little for a mean or a transform of its own.
_BRIEF_S = 1.0
# Warps are tried in batches of at most this many frames, all warps counted, which bounds the memory.
_SPEAKER_FRAMES = 2_000_000
_UTTERANCE_FRAMES = 100_000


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
    """How to get an utterance's features: one warp, or one for each region of its frames, and then a transform."""

    warps: tuple[Warp, ...]
    regions: bytes = b""  # each frame's region; bytes, so that a warping can be a key
    apply: Apply = "filters"
    affine: bytes = b""  # the float32 rows of the transform, if there is one

    @property
    def transform(self) -> Affine | None:
        numbers = np.frombuffer(self.affine, np.float32)
        return Affine(numbers.reshape(isqrt(len(numbers)), -1)) if self.affine else None

    def followed_by(self, transform: Affine) -> "Warping":
        return replace(self, affine=transform.rows.astype(np.float32).tobytes())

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
    projection: FloatArray | None = None  # the model's
    brief: bool = False  # the front end is that of a method's model for brief speech

    @cached_property
    def cepstra(self) -> list[FloatArray]:
        """Each utterance's (frames, dimension) features with no warp and no projection."""
        return self.front_end.plain(self.spectra)

    @cached_property
    def plain(self) -> list[FloatArray]:
        """Each utterance's (frames, dimension) features with no warp."""
        return list(map(self._projected, self.cepstra))

    def whole(self, indices: Iterable[int]) -> tuple[Excerpt, ...]:
        """These utterances from end to end, without their words."""
        return tuple(Excerpt(index, 0, len(self.spectra[index]), ()) for index in indices)

    def is_brief(self, excerpts: Iterable[Excerpt]) -> bool:
        """A recording whose level never changes, as in digital silence, has no speech although no frame is quiet."""
        spoken = (each for each in excerpts if len(np.unique(self.spectra[each.utterance].log_energy)) > 1)
        loud = sum(np.count_nonzero(self.spectra[each.utterance].loud[each.start : each.stop]) for each in spoken)
        return bool(loud * self.front_end.settings.shift_ms < 1000 * _BRIEF_S)

    def batches(self, warps: Sequence[Warp]) -> list[Sequence[Warp]]:
        lengths = [max(1, len(spectra)) for spectra in self.spectra]
        size = max(1, min(_SPEAKER_FRAMES // sum(lengths), _UTTERANCE_FRAMES // max(lengths)))
        return [warps[first : first + size] for first in range(0, len(warps), size)]

    def versions(
        self, warps: Sequence[Warp], indices: Sequence[int], *, apply: Apply = "filters"
    ) -> Iterator[tuple[int, FloatArray]]:
        """Each of these utterances with its (warps, frames, dimension) features."""
        if apply == "filters":
            return zip(
                indices, map(self._projected, self.front_end.features(self.spectra, warps, only=indices)), strict=True
            )
        # Deltas and means are linear, so the cepstra's matrix serves each order of the finished features.
        matrices = np.array([cepstral_matrix(self.front_end, warp).T for warp in warps], np.float32)

        def warped(plain: FloatArray) -> FloatArray:
            return (plain.reshape(-1, matrices.shape[1]) @ matrices).reshape(len(warps), *plain.shape)

        return ((index, self._projected(warped(self.cepstra[index]))) for index in indices)

    def features(self, warpings: Mapping[int, Warping]) -> dict[int, FloatArray]:
        """The (frames, dimension) features of some utterances, each under its own warping."""
        users: dict[tuple[tuple[Warp, ...], Apply], list[int]] = {}
        for index, warping in warpings.items():
            users.setdefault((warping.warps, warping.apply), []).append(index)
        features = {}
        for (warps, apply), indices in users.items():
            # A warp that was found on more speech, or on less, comes from the other front end's band.
            in_band = [replace(warp, band=self.front_end.band) for warp in warps]
            for index, versions in self.versions(in_band, indices, apply=apply):
                regions = warpings[index].frame_regions
                features[index] = versions[regions, np.arange(len(regions))] if len(regions) else versions[0]
                if not self.brief and (transform := warpings[index].transform):
                    features[index] = transform(features[index])
        return features

    def tracks(self, excerpt: Excerpt) -> Tracks:
        times_s = map(self.front_end.time_s, (excerpt.start, excerpt.stop))
        return self.track(self.utterances[excerpt.utterance]).between(*times_s)

    def _projected(self, features: FloatArray) -> FloatArray:
        return features if self.projection is None else project(features, self.projection)
