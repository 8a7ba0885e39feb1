"""HTK's parameter files."""

import struct
from pathlib import Path

import numpy as np

from asrnorm.arrays import FloatArray
from asrnorm.features.frontend import FrontEnd

_USER = 9
_KINDS = {"mfcc": 6, "plp": 11}
_ENERGIES = {"log": 0o100, "c0": 0o20000}  # _E, _0
_DELTAS = (0o400, 0o1000, 0o100000)  # _D, _A, _T
_ZERO_MEAN = 0o4000  # _Z
_TICKS_A_SECOND = 10_000_000


def write_htk(path: Path, features: FloatArray, front_end: FrontEnd, *, cepstra: bool = True) -> None:
    """(frames, dimension) features. Projected or transformed ones are no longer cepstra, and get the kind USER."""
    settings, (frames, dimension), kind = front_end.settings, features.shape, _USER
    if cepstra:
        kind = _KINDS[settings.kind] | _ENERGIES[settings.energy] | sum(_DELTAS[: settings.deltas])
        kind |= _ZERO_MEAN * (settings.cmn != "off")
        # HTK puts the energy last in each order, and its DCT weights c0 like the other cepstra.
        features = np.roll(features.reshape(frames, settings.deltas + 1, settings.cepstra + 1), -1, axis=2)
        if (settings.kind, settings.energy) == ("mfcc", "c0"):
            features[:, :, -1] *= np.sqrt(2)
    period = round(_TICKS_A_SECOND * front_end.framing.shift / front_end.sample_rate)
    path.write_bytes(struct.pack(">iihH", frames, period, 4 * dimension, kind) + features.astype(">f4").tobytes())
