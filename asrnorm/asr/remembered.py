"""Spectra and static features that a process keeps for later stages, methods and repeats, as far as memory allows."""

from collections.abc import Callable, Hashable
from functools import cached_property

from asrnorm.arrays import FloatArray
from asrnorm.corpus.audio.memo import Memo
from asrnorm.features.spectra import Spectra

_OVERHEAD_BYTES = 600  # of an array and its key


def _bytes(array: FloatArray) -> int:
    return array.nbytes + _OVERHEAD_BYTES


# At 16 kHz: the spectra of 20 minutes, as of a test set, and the static features of six hours.
_POWER, _FEATURES = (Memo[FloatArray](128 << 20, weigh=_bytes) for _ in range(2))


class RememberedSpectra(Spectra):
    """Reads the audio only when something is asked for that the process does not have under the key."""

    def __init__(self, key: Hashable, read: Callable[[], Spectra]) -> None:
        self._key, self._read = key, read

    @cached_property
    def power(self) -> FloatArray:
        return _POWER.get(self._key, lambda: self._fresh.power)

    @cached_property
    def log_energy(self) -> FloatArray:
        return _FEATURES.get(self._key, lambda: self._fresh.log_energy)

    def statics(self, recipe: Hashable, compute: Callable[[], FloatArray]) -> FloatArray:
        return _FEATURES.get((self._key, recipe), compute)

    @cached_property
    def _fresh(self) -> Spectra:
        return self._read()
