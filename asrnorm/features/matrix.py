"""A warp as a matrix on cepstra (Pitz 2001).

The paper's matrices act on the coefficients cₖ of a log spectrum Σ cₖ·cos kω, with ω from 0 to π. Their first
row gives twice the warped c₀, so that without a warp A₀₀ = 2.
"""

from collections.abc import Callable
from functools import lru_cache

import numpy as np
import scipy.fft

from asrnorm.arrays import FloatArray
from asrnorm.features.frontend import FrontEnd, lifter_weights
from asrnorm.features.settings import FeatureSettings
from asrnorm.warps import Warp
from asrnorm.warps.scales import bark_to_hz, hz_to_bark, hz_to_mel, mel_to_hz

KNEE = 7 / 8  # of the band, on whichever axis is higher there

# The midpoint rule's error falls with the square of this. At 16 it is about 1e-4, far below that of truncation.
_POINTS_PER_COEFFICIENT = 16


def linear_matrix(alpha: float, size: int) -> FloatArray:
    """The matrix of ω′ = α·ω (section 3.1). For α < 1 it reads the spectrum's mirror image beyond π."""
    return _piece(size, np.pi, 1 / alpha)


def piecewise_matrix(alpha: float, size: int) -> FloatArray:
    """The matrix of ω′ = α·ω up to a knee, and straight from there to π (Eq. 4)."""
    knee = KNEE * np.pi / max(1.0, alpha)
    rest = np.pi - alpha * knee
    signs = (-1.0) ** np.arange(size)  # the upper piece is a lower one, seen from π
    upper = np.outer(signs, signs) * _piece(size, rest, (np.pi - knee) / rest)
    return np.asarray(_piece(size, alpha * knee, 1 / alpha) + upper)


def integrated_matrix(
    inverse: Callable[[FloatArray], FloatArray], size: int, *, points: int | None = None
) -> FloatArray:
    """Aₙₖ = (2/π) ∫ cos nω · cos k·g⁻¹(ω) dω (Eq. 3), for any warp g of the angles from 0 to π."""
    points = points or _POINTS_PER_COEFFICIENT * max(size, 16)
    angles = (np.arange(points) + 0.5) * np.pi / points
    cosines = np.cos(np.outer(np.arange(size), inverse(angles)))
    return np.asarray(scipy.fft.dct(cosines)[:, :size].T / points)


def on_series(matrix: FloatArray) -> FloatArray:
    """One of the paper's matrices with its first row halved, so that no warp is the identity matrix."""
    return np.vstack([matrix[:1] / 2, matrix[1:]])


def cepstral_matrix(front_end: FrontEnd, warp: Warp) -> FloatArray:
    """A, such that `statics @ A.T` is close to the statics of the filter bank under this warp in Hz.

    It is square, with the energy first, and read-only. For PLP it also moves the equal-loudness curve, which
    adds the same vector to every frame: mean normalization removes that.
    """
    return _fitted_matrix(front_end.settings, front_end.filters, warp)


@lru_cache(maxsize=4096)
def _fitted_matrix(settings: FeatureSettings, filters: int, warp: Warp) -> FloatArray:
    mfcc, size = settings.kind == "mfcc", settings.cepstra + 1
    to_axis, to_hz = (hz_to_mel, mel_to_hz) if settings.mel else (hz_to_bark, bark_to_hz)
    low, high = to_axis([warp.band.low_hz, warp.band.high_hz])
    # The DCT puts 0 and π half a filter's spacing outside the outer centres, and PLP a whole one.
    margin = (high - low) / (filters + 1) / 2 if mfcc else 0.0
    start, per_radian = low + margin, (high - low - 2 * margin) / np.pi

    def inverse(angles: FloatArray) -> FloatArray:
        speaker_hz = warp.inverse(to_hz(start + per_radian * angles))
        return np.asarray(np.clip((to_axis(speaker_hz) - start) / per_radian, 0, np.pi))

    # What the front end multiplies each coefficient of the series by, but for a common factor.
    scales = lifter_weights(np.arange(size, dtype=float), settings.lifter)
    scales[0] = np.sqrt(2) if mfcc else 2
    ratios = np.divide(scales[:, None], scales, out=np.eye(size), where=np.abs(scales) > 1e-6)
    matrix = (on_series(integrated_matrix(inverse, size)) * ratios).astype(np.float32)
    if settings.energy == "log":
        matrix[0] = np.arange(size) == 0
    matrix.flags.writeable = False
    return matrix


def _piece(size: int, length: float, slope: float) -> FloatArray:
    """(2/π) ∫ cos nω · cos(k·slope·ω) dω from 0 to `length`."""
    n, k = np.arange(size)[:, None], slope * np.arange(size)
    share = length / np.pi
    return np.asarray(share * (np.sinc((n - k) * share) + np.sinc((n + k) * share)))
