"""F1 to F3 of voiced frames, for a speaker of unknown size.

Linear prediction finds formants only if the band that it models holds as many as it has pairs of poles.
So each frame is modelled for several lengths of the vocal tract, around the one that the pitch suggests.
Each model's poles are labelled by dynamic programming, and the models vote by the cost of their paths.
"""

from dataclasses import dataclass
from functools import cache

import numpy as np

from asrnorm.arrays import BoolArray, FloatArray, IntArray
from asrnorm.voice.labelling import label_poles
from asrnorm.voice.poles import find_poles

# Frequencies are a man's. A model's scale multiplies them.
_ORDER = 10
_CEILING_HZ = 4670.0
_USABLE_BAND = 0.95  # of Nyquist; above it lies the recorder's filter
_PREEMPHASIS_HZ = 270.0

_MAN_F0_HZ = 125.0
_SCALE_BY_PITCH = 0.25  # the exponent: an octave higher, formants are 19% higher
_SCALE_STEP = 0.02  # log scales are rounded to this, so that the models can be kept
_LOG_SCALE_OFFSETS = np.array([-0.135, -0.045, 0.045, 0.135])
_SCALE_COSTS = 15 * _LOG_SCALE_OFFSETS**2

# The costs of a labelling, tuned as docs/voice.md says.
_HIGHEST_F3_HZ = 3900.0
_NOMINAL_LOG_HZ = np.log([500.0, 1900.0, 2350.0])[:, None, None, None]
_NOMINAL_SPREADS = np.array([0.4, 0.35, 0.25])[:, None, None, None]
_BANDWIDTH_OFFSET_HZ = 330.0  # a harmonic can make a pole as sharp as it likes
_BANDWIDTH_COST = 1.5
_WIDEST_FORMANT_HZ = 875.0  # a wider pole only shapes the spectrum's slope, and is free to skip
_SKIP_COST = 15.0
_MERGE_COST = 1.8
_JUMP_COST = 10.0
_AGREEMENT = 0.1  # a model further than this share from the best one has labelled another pole


@dataclass(frozen=True, eq=False)
class _Models:
    """All-pole models of the band from 0 Hz to each ceiling (Makhoul's selective linear prediction)."""

    scales: FloatArray
    ceilings_hz: FloatArray
    orders: IntArray
    to_autocorrelations: FloatArray  # (bins, models × lags), from a power spectrum


def track_formants(power: FloatArray, joined: BoolArray, *, sample_rate: int, f0_hz: float) -> FloatArray:
    """(frames, 3) Hz from power spectra, (frames, bins), with NaN for a frame that has no resonance.

    `joined` (frames,) marks the frames that directly follow the one before. `f0_hz` is their median pitch.
    """
    steps = round(_SCALE_BY_PITCH * np.log(f0_hz / _MAN_F0_HZ) / _SCALE_STEP)
    models = _models(sample_rate, power.shape[1], steps)
    autocorrelations = (power @ models.to_autocorrelations).reshape(len(power), len(models.scales), -1)
    angles, bandwidths = find_poles(autocorrelations, models.orders)
    hz_per_radian = models.ceilings_hz[:, None] / np.pi
    as_man = hz_per_radian / models.scales[:, None]
    chosen, path_costs = _label(angles * as_man, bandwidths * as_man, joined)
    formants_hz = np.take_along_axis(angles, chosen, axis=2) * hz_per_radian
    return _vote(formants_hz, path_costs / len(power) + _SCALE_COSTS)


@cache
def _models(sample_rate: int, bins: int, steps: int) -> _Models:
    scales = np.exp(steps * _SCALE_STEP + _LOG_SCALE_OFFSETS)
    ceilings_hz = np.minimum(_CEILING_HZ * scales, _USABLE_BAND * sample_rate / 2)
    # A band that the sample rate cuts short holds fewer formants.
    orders = np.ceil(_ORDER * ceilings_hz / (_CEILING_HZ * scales) - 0.2).astype(np.intp)
    hz, bin_hz = np.linspace(0, sample_rate / 2, bins, retstep=True)
    inside = np.clip((ceilings_hz - hz[:, None]) / bin_hz + 0.5, 0, 1)
    weights = inside * (1 + (hz[:, None] / _PREEMPHASIS_HZ) ** 2)
    cosines = np.cos(np.pi * (hz[:, None] / ceilings_hz)[..., None] * np.arange(_ORDER + 1))
    return _Models(scales, ceilings_hz, orders, np.float32(weights[..., None] * cosines).reshape(bins, -1))


def _label(hz: FloatArray, bandwidths_hz: FloatArray, joined: BoolArray) -> tuple[IntArray, FloatArray]:
    """Price the poles, (frames, models, poles) in a man's Hz, and choose among them."""
    counts = ((hz > 0) & (hz < _HIGHEST_F3_HZ)).sum(axis=2)
    log_hz = np.log(np.maximum(hz, 1))
    width = np.log((bandwidths_hz + _BANDWIDTH_OFFSET_HZ) / (_WIDEST_FORMANT_HZ + _BANDWIDTH_OFFSET_HZ))
    costs = ((log_hz - _NOMINAL_LOG_HZ) / _NOMINAL_SPREADS) ** 2 / 2 + _BANDWIDTH_COST * width
    skip_costs = _SKIP_COST * np.maximum(-width, 0)
    return label_poles(log_hz, counts, costs, skip_costs, joined, _MERGE_COST, _JUMP_COST)


def _vote(formants_hz: FloatArray, costs: FloatArray) -> FloatArray:
    """Average (frames, models, 3) over the models that agree with the cheapest."""
    best = formants_hz[:, costs.argmin(), None]
    weights = np.exp(costs.min() - costs)[:, None] * (np.abs(formants_hz - best) <= _AGREEMENT * best)
    mean_hz = (formants_hz * weights).sum(axis=1) / weights.sum(axis=1)
    return np.where(mean_hz > 0, mean_hz, np.nan)
