"""From a speaker's audio to their features under any transform."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property, lru_cache, partial

import numpy as np

from asrnorm.arrays import FloatArray
from asrnorm.asr.remembered import RememberedSpectra
from asrnorm.asr.speaker import Segment
from asrnorm.asr.transform import Apply, Transforms
from asrnorm.corpus.audio.samples import read_audio
from asrnorm.corpus.data import Utterance
from asrnorm.features.frontend import FrontEnd, SpeakerMemo
from asrnorm.features.matrix import cepstral_matrix
from asrnorm.features.spectra import Spectra
from asrnorm.hmm.projection import project
from asrnorm.voice.tracks import Tracks, track_voice
from asrnorm.warps import Warp

# Warps are tried in batches of at most this many frames, all warps counted, which bounds the memory.
_SPEAKER_FRAMES = 2_000_000
_UTTERANCE_FRAMES = 100_000


@dataclass(frozen=True, eq=False)
class FeatureExtractor:
    front_end: FrontEnd
    audio_key: str  # changes if any audio does, since spectra and tracks are remembered under it
    projection: FloatArray | None = None  # the model's LDA and MLLT

    def read(self, utterances: Sequence[Utterance]) -> "SpeakerFeatures":
        """One speaker."""
        key = self.audio_key, self.front_end.sample_rate, self.front_end.framing
        spectra = [RememberedSpectra((each, *key), partial(self._spectra, each)) for each in utterances]
        return SpeakerFeatures(spectra, self.front_end, self.projection)

    def samples(self, utterance: Utterance) -> FloatArray:
        return read_audio(utterance, sample_rate=self.front_end.sample_rate)

    def tracks(self, utterance: Utterance, start: int | None = None, stop: int | None = None) -> Tracks:
        """Pitch and formants, of the whole utterance or between two frames."""
        tracks = _tracks(utterance, self.front_end.sample_rate, self.audio_key)
        if start is None or stop is None:
            return tracks
        return tracks.between(self.front_end.time_s(start), self.front_end.time_s(stop))

    def _spectra(self, utterance: Utterance) -> Spectra:
        return self.front_end.spectra(self.samples(utterance))


@dataclass(frozen=True, eq=False)
class SpeakerFeatures:
    """One speaker's spectra. A warp only changes the filter bank, so many warps of them are one matrix product."""

    spectra: Sequence[Spectra]  # for each utterance
    front_end: FrontEnd
    projection: FloatArray | None = None
    _memo: SpeakerMemo = field(default_factory=SpeakerMemo, init=False)

    @cached_property
    def cepstra(self) -> list[FloatArray]:
        """Each utterance's (frames, dimension) features with no warp and no projection."""
        return self.front_end.plain(self.spectra)

    @cached_property
    def unwarped(self) -> list[FloatArray]:
        """Each utterance's (frames, dimension) features."""
        return list(map(self._projected, self.cepstra))

    def warped(self, warps: Sequence[Warp], indices: Sequence[int], apply: Apply) -> Iterator[tuple[int, FloatArray]]:
        """Each of these utterances with its (warps, frames, dimension) features."""
        band = self.front_end.band  # a stored or a shared warp may have been found with another front end
        warps = [warp if warp.band == band else replace(warp, band=band) for warp in warps]
        if apply == "filters":
            features = self.front_end.features(self.spectra, warps, only=indices, memo=self._memo)
            return zip(indices, map(self._projected, features), strict=True)
        # Deltas and means are linear, so the cepstra's matrix serves each order of the finished features.
        matrices = np.array([cepstral_matrix(self.front_end, warp).T for warp in warps], np.float32)

        def multiplied(plain: FloatArray) -> FloatArray:
            return (plain.reshape(-1, matrices.shape[1]) @ matrices).reshape(len(warps), *plain.shape)

        return ((index, self._projected(multiplied(self.cepstra[index]))) for index in indices)

    def batches(self, warps: Sequence[Warp]) -> list[Sequence[Warp]]:
        """As many warps at a time as `warped` should be given."""
        return [warps[first : first + self._batch_size] for first in range(0, len(warps), self._batch_size)]

    def transformed(self, transforms: Transforms) -> dict[int, FloatArray]:
        """The (frames, dimension) features of the utterances that have a transform or, if none has, of all."""
        if not transforms:
            return dict(enumerate(self.unwarped))
        sharing: dict[tuple[tuple[Warp, ...], Apply], list[int]] = {}
        for index, transform in transforms.items():
            sharing.setdefault((transform.warps, transform.apply), []).append(index)
        features = {}
        for (warps, apply), indices in sharing.items():
            for index, by_warp in self.warped(warps, indices, apply):
                regions, fmllr = transforms[index].frame_regions, transforms[index].fmllr
                warped = by_warp[regions, np.arange(len(regions))] if len(regions) else by_warp[0]
                features[index] = fmllr(warped) if fmllr else warped
        return features

    def whole(self, indices: Iterable[int] | None = None) -> tuple[Segment, ...]:
        """These utterances, or all, from end to end and without their words."""
        indices = range(len(self.spectra)) if indices is None else indices
        return tuple(Segment(index, 0, len(self.spectra[index]), ()) for index in indices)

    def speech_s(self, segments: Iterable[Segment]) -> float:
        """A recording whose level never changes, as in digital silence, has no speech although no frame is quiet."""
        spoken = (each for each in segments if len(np.unique(self.spectra[each.utterance].log_energy)) > 1)
        frames = sum(np.count_nonzero(self.spectra[s.utterance].speech_frames[s.start : s.stop]) for s in spoken)
        return float(frames * self.front_end.settings.shift_ms / 1000)

    @cached_property
    def _batch_size(self) -> int:
        lengths = [max(1, len(spectra)) for spectra in self.spectra]
        return max(1, min(_SPEAKER_FRAMES // sum(lengths), _UTTERANCE_FRAMES // max(lengths)))

    def _projected(self, features: FloatArray) -> FloatArray:
        return features if self.projection is None else project(features, self.projection)


@lru_cache(maxsize=10_000)  # some 200 MB; several methods measure the same voices
def _tracks(utterance: Utterance, sample_rate: int, audio_key: str) -> Tracks:
    return track_voice(read_audio(utterance, sample_rate=sample_rate), sample_rate)
