"""Adults' subglottal resonances from Bark differences between formants.

Arsikere 2013 cites these regressions and does not print them. They are reconstructed.
"""

import numpy as np

from asrnorm.arrays import FloatArray


def adult_sg1_hz(f0_hz: FloatArray, formants_hz: FloatArray) -> FloatArray:
    """(frames,) from the pitch, (frames,), and F1 to F3, (frames, 3)."""
    z1, _, z3 = _bark(formants_hz).T
    above_sg1 = np.polyval([0.001, -0.024, -0.737, 3.903], z3 - z1) + 0.002 * formants_hz[:, 2] - 0.007 * f0_hz
    return _hz(z1 - above_sg1)


def adult_sg2_hz(formants_hz: FloatArray) -> FloatArray:
    """(frames,) from F1 to F3, (frames, 3)."""
    _, z2, z3 = _bark(formants_hz).T
    return _hz(z2 - np.polyval([-0.004, 0.134, -1.958, 6.182], z3 - z2))


def adult_sg3_hz(sg2_hz: float) -> float:
    return 1.079 * sg2_hz + 763.676


def _bark(hz: FloatArray) -> FloatArray:
    """Traunmüller's scale, on which the regressions were fitted. It is not the front end's."""
    return 26.81 * hz / (1960 + hz) - 0.53


def _hz(bark: FloatArray) -> FloatArray:
    hz: FloatArray = 1960 * (bark + 0.53) / (26.28 - bark)
    return hz
