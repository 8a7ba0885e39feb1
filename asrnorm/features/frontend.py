"""A front end: from samples to spectra once, and from spectra to features under any number of warps."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from functools import lru_cache, partial

import numpy as np

from asrnorm.arrays import BoolArray, FloatArray
from asrnorm.errors import InputError
from asrnorm.features.banks import bark_bank, bark_corners_hz, mel_bank, mel_corners_hz
from asrnorm.features.deltas import with_deltas
from asrnorm.features.mfcc import Mfcc
from asrnorm.features.plp import Plp
from asrnorm.features.settings import FeatureSettings
from asrnorm.features.spectra import POWER_FLOOR, Framing, Spectra
from asrnorm.warps import Band, Linear, Warp
from asrnorm.warps.scales import hz_to_bark, hz_to_mel

_BLOCK_ENERGIES = 60_000
_EQUAL_COSINE = 0.999
_MEL_SPACING = 89  # gives the customary 23 filters at 8 kHz, and 31 at 16 kHz

# glibc keeps freed blocks for reuse only up to the size of the largest that it has seen freed, 32 MiB at most.
# Without this one, which is never touched, each utterance's arrays are mapped anew, and that can double the time.
np.empty(30 << 20, np.uint8)


@dataclass
class SpeakerMemo:
    """What `FrontEnd.features` keeps of one speaker, so that asking for one utterance at a time costs no more."""

    means: dict[tuple[Warp, ...], FloatArray] = field(default_factory=dict)
    # The rest is large, and so kept for the last warps only.
    warps: tuple[Warp, ...] = ()
    banks: FloatArray = field(default_factory=lambda: np.zeros(0))
    statics: dict[int, FloatArray] = field(default_factory=dict)


class FrontEnd:
    def __init__(self, settings: FeatureSettings, *, sample_rate: int) -> None:
        self.settings = settings
        self.sample_rate = sample_rate
        self.band = Band(settings.low_hz, settings.high_hz or sample_rate / 2, sample_rate / 2)
        self.identity: Warp = Linear(band=self.band)
        mel = settings.mel
        # With Bark filters the equal-loudness curve takes the place of pre-emphasis (Hermansky 1990).
        usual_preemphasis = 0.97 if mel or settings.kind == "mfcc" else 0.0
        self.framing = Framing(
            length=int(sample_rate * settings.frame_ms / 1000),
            shift=int(sample_rate * settings.shift_ms / 1000),
            remove_dc=settings.remove_dc,
            preemphasis=usual_preemphasis if settings.preemphasis is None else settings.preemphasis,
        )
        self.filters = settings.filters or _usual_filters(self.band, mel=mel)
        self._check()
        self._build_bank = mel_bank if mel else bark_bank
        self._bank = lru_cache(maxsize=4096)(self._level_bank)
        self._equal_filters = lru_cache(maxsize=4096)(self._count_equal_filters)
        centres_hz = (mel_corners_hz if mel else bark_corners_hz)(self.band, self.filters)[1:-1]
        self._cepstra = (
            Mfcc(self.filters, settings.cepstra)
            if settings.kind == "mfcc"
            else Plp(centres_hz, settings.compression, settings.lpc_order, settings.cepstra)
        )
        self._lifter = lifter_weights(np.arange(self.statics, dtype=np.float32), settings.lifter)

    def __reduce__(self) -> tuple[Callable[[FeatureSettings], "FrontEnd"], tuple[FeatureSettings]]:
        return partial(FrontEnd, sample_rate=self.sample_rate), (self.settings,)

    @property
    def statics(self) -> int:
        return self.settings.cepstra + 1

    @property
    def dimension(self) -> int:
        return self.statics * (self.settings.deltas + 1)

    def __str__(self) -> str:
        bank = "Mel" if self.settings.mel else "Bark"
        return (
            f"{self.settings.kind.upper()} at {self.sample_rate} Hz, {self.filters} {bank} filters, "
            f"{self.dimension} dimensions"
        )

    def time_s(self, frame: int) -> float:
        """When a frame takes over from the one before: midway between their centres."""
        return (frame * self.framing.shift + (self.framing.length - self.framing.shift) / 2) / self.sample_rate

    def spectra(self, samples: FloatArray) -> Spectra:
        return self.framing.spectra(samples)

    def features(
        self,
        speech: Sequence[Spectra],
        warps: Sequence[Warp],
        *,
        only: Iterable[int] | None = None,
        memo: SpeakerMemo | None = None,
    ) -> Iterator[FloatArray]:
        """For each of one speaker's utterances, or `only` some, its (warps, frames, dimension) features.

        The energy comes first. A speaker's mean is taken over all of `speech`, under each warp separately.
        """
        memo, warps, every = memo or SpeakerMemo(), tuple(warps), range(len(speech))
        if memo.warps != warps:
            memo.warps, memo.banks, memo.statics = warps, np.concatenate(list(map(self._bank, warps))).T.copy(), {}
        banks, known, lifter = memo.banks, memo.statics, np.tile(self._lifter, len(warps))

        def statics(index: int) -> FloatArray:
            if index not in known:
                compute = partial(self._statics, speech[index], banks, lifter)
                known[index] = speech[index].statics((self.settings, warps), compute) if len(warps) == 1 else compute()
            return known[index]

        def mean_of(indices: Sequence[int]) -> FloatArray:
            counted = [self._counted(speech[index]) for index in indices]
            total = np.zeros(len(lifter))
            for index, frames in zip(indices, counted, strict=True):
                total += frames.astype(np.float32) @ statics(index)
            return self._mean(total.reshape(len(warps), -1), sum(map(np.count_nonzero, counted))).astype(np.float32)

        if (mean := memo.means.get(warps)) is None:
            mean = memo.means[warps] = mean_of(every if self.settings.cmn == "speaker" else ())
        for index in every if only is None else only:
            own_mean = mean_of([index]) if self.settings.cmn == "utterance" else mean
            yield with_deltas(statics(index), own_mean, orders=self.settings.deltas)

    def plain(self, speech: Sequence[Spectra]) -> list[FloatArray]:
        """Each of one speaker's utterances with no warp: (frames, dimension) for each."""
        return [versions[0] for versions in self.features(speech, [self.identity])]

    def keeps_filters(self, warp: Warp) -> bool:
        """Whether the warp makes no two filters equal. That would smooth the features, which any model finds likely.

        Filters beyond the warp's reach share the band's edge, and an empty one takes a bin of its neighbour's.
        """
        return self._equal_filters(warp) <= self._equal_filters(self.identity)

    def _count_equal_filters(self, warp: Warp) -> int:
        shapes = (bank := self._bank(warp)) / np.linalg.norm(bank, axis=1, keepdims=True)
        return int(np.count_nonzero((shapes[:-1] * shapes[1:]).sum(axis=1) > _EQUAL_COSINE))

    def _mean(self, total: FloatArray, frames: int) -> FloatArray:
        """What mean normalization subtracts, from the (warps, statics) sum over so many frames."""
        return total / max(1, frames)

    def _counted(self, spectra: Spectra) -> BoolArray:
        """The frames of a mean. With all of them, it would depend on how much silence was recorded."""
        return spectra.speech_frames if self.settings.cmn_frames == "speech" else np.ones(len(spectra), bool)

    def _statics(self, spectra: Spectra, banks: FloatArray, lifter: FloatArray) -> FloatArray:
        """(frames, warps × n), in blocks whose filter energies stay in the processor's cache."""
        cepstra, step = np.empty((len(spectra), len(lifter)), np.float32), max(64, _BLOCK_ENERGIES // banks.shape[1])
        for first in range(0, len(spectra), step):
            energies = spectra.power[first : first + step] @ banks
            np.maximum(energies, POWER_FLOOR, out=energies)
            block = self._cepstra(energies.reshape(-1, self.filters)).reshape(len(energies), -1)
            np.multiply(block, lifter, out=cepstra[first : first + step])
        if self.settings.energy == "log":
            cepstra[:, :: self.statics] = spectra.log_energy[:, None]
        return cepstra

    def _level_bank(self, warp: Warp) -> FloatArray:
        """The warped filters, each with its unwarped area, so that no warp tilts a flat spectrum."""
        bank = self._build_bank(warp, filters=self.filters, bins=self.framing.fft_size // 2 + 1)
        if warp != self.identity:
            bank *= (self._bank(self.identity).sum(axis=1) / bank.sum(axis=1))[:, None]
        return bank.astype(np.float32)

    def _check(self) -> None:
        band, settings = self.band, self.settings
        if band.high_hz > band.nyquist_hz:
            raise InputError(
                f"features.high_hz={band.high_hz:g} is above half the sample rate. "
                f"Set it to {band.nyquist_hz:g} or less."
            )
        if not self.identity.is_valid():
            raise InputError(
                f"The filter bank from {band.low_hz:g} to {band.high_hz:g} Hz is too narrow. "
                "Lower features.low_hz or raise features.high_hz."
            )
        key = "cepstra" if settings.kind == "mfcc" else "lpc_order"
        if getattr(settings, key) >= self.filters:
            raise InputError(
                f"features.{key}={getattr(settings, key)} needs more than the {self.filters} filters there are. "
                "Lower it or raise features.filters."
            )


def lifter_weights(index: FloatArray, lifter: float) -> FloatArray:
    """What the cepstra of these numbers are multiplied by, as in HTK. A lifter of 0 leaves them alone."""
    return 1 + lifter / 2 * np.sin(np.pi * index / (lifter or 1))


def _usual_filters(band: Band, *, mel: bool) -> int:
    low, high = (
        hz_to_mel([band.low_hz, band.high_hz]) / _MEL_SPACING if mel else hz_to_bark([band.low_hz, band.high_hz])
    )
    return int(np.ceil(high - low)) - 1
