"""F1 to F3 of voiced frames, for a speaker of unknown size.

Linear prediction finds formants only if the band that it models holds as many as it has pairs of poles.
So each frame is modelled for several lengths of the vocal tract, around the one that the pitch suggests.
Each model's poles are labelled by dynamic programming, and the models vote by the cost of their paths.
"""

from dataclasses import dataclass
from functools import cache

import numpy as np

from asrnorm.arrays import BoolArray, FloatArray, IntArray
from asrnorm.jit import kernel
from asrnorm.voice.labelling import label_poles
from asrnorm.voice.poles import find_poles

# Frequencies are a man's. A model's scale multiplies them.
_ORDER = 10
_CEILING_HZ = 4670.0
_PREEMPHASIS_HZ = 270.0

_MAN_F0_HZ = 125.0
_SCALE_BY_PITCH = 0.33  # the exponent: an octave higher, formants are 26% higher
_SCALE_STEP = 0.02  # log scales are rounded to this, so that the models can be kept
_LOG_SCALE_OFFSETS = np.array([-0.15, -0.05, 0.05, 0.15])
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

_BLURRED_HZ = 500.0  # noise above a hum gives poles as wide as this, and a voice seldom does
_AGREEMENT = 0.1  # a model further than this share from the best one has labelled another pole


@dataclass(frozen=True, eq=False)
class _Models:
    """All-pole models of the band from 0 Hz to each ceiling (Makhoul's selective linear prediction)."""

    scales: FloatArray
    ceilings_hz: FloatArray
    orders: IntArray
    to_autocorrelations: FloatArray  # (bins, models × lags), from a power spectrum


def track_formants(power: FloatArray, joined: BoolArray, *, sample_rate: int, f0_hz: float) -> FloatArray | None:
    """(frames, 3) Hz from power spectra, (frames, bins). None if they have no formants.

    `joined` (frames,) marks the frames that directly follow the one before. `f0_hz` is their median pitch.
    A formant above the band is put at its edge.
    """
    steps = round(_SCALE_BY_PITCH * np.log(f0_hz / _MAN_F0_HZ) / _SCALE_STEP)
    models = _models(sample_rate, power.shape[1], steps)
    autocorrelations = (power @ models.to_autocorrelations).reshape(len(power), len(models.scales), -1)
    angles, bandwidths = find_poles(autocorrelations, models.orders)
    hz_per_radian = models.ceilings_hz[:, None] / np.pi
    as_man = hz_per_radian / models.scales[:, None]
    bandwidths_hz = bandwidths * as_man
    chosen, path_costs = _label(angles * as_man, bandwidths_hz, joined)
    costs = path_costs / len(power) + _SCALE_COSTS
    best = int(costs.argmin())
    sharp = bandwidths_hz[np.arange(len(power))[:, None], best, chosen[:, best, 1:]] < _BLURRED_HZ
    if np.count_nonzero(sharp[:, 0] | sharp[:, 1]) < len(power) / 2:
        return None
    return _vote(angles * hz_per_radian, chosen, np.exp(costs[best] - costs), best)


@cache
def _models(sample_rate: int, bins: int, steps: int) -> _Models:
    scales = np.exp(steps * _SCALE_STEP + _LOG_SCALE_OFFSETS)
    ceilings_hz = np.minimum(_CEILING_HZ * scales, sample_rate / 2)
    # A band that the sample rate cuts short holds fewer formants.
    orders = np.ceil(_ORDER * ceilings_hz / (_CEILING_HZ * scales) - 0.2).astype(np.intp)
    hz, bin_hz = np.linspace(0, sample_rate / 2, bins, retstep=True)
    inside = np.clip((ceilings_hz - hz[:, None]) / bin_hz + 0.5, 0, 1)
    weights = inside * (1 + (hz[:, None] / _PREEMPHASIS_HZ) ** 2)
    cosines = np.cos(np.pi * (hz[:, None] / ceilings_hz)[..., None] * np.arange(_ORDER + 1))
    return _Models(scales, ceilings_hz, orders, np.float32(weights[..., None] * cosines).reshape(bins, -1))


def _label(hz: FloatArray, bandwidths_hz: FloatArray, joined: BoolArray) -> tuple[IntArray, FloatArray]:
    """Price the poles, (frames, models, poles) in a man's Hz, and choose among them."""
    counts = (hz < _HIGHEST_F3_HZ).sum(axis=2)
    log_hz = np.log(hz)
    width = np.log((bandwidths_hz + _BANDWIDTH_OFFSET_HZ) / (_WIDEST_FORMANT_HZ + _BANDWIDTH_OFFSET_HZ))
    costs = ((log_hz - _NOMINAL_LOG_HZ) / _NOMINAL_SPREADS) ** 2 / 2 + _BANDWIDTH_COST * width
    skip_costs = _SKIP_COST * np.maximum(-width, 0)
    return label_poles(log_hz, counts, costs, skip_costs, joined, _MERGE_COST, _JUMP_COST)


@kernel
def _vote(poles_hz: FloatArray, chosen: IntArray, weights: FloatArray, best: int) -> FloatArray:
    """(frames, 3): the mean of the chosen poles over the models that agree with the best."""
    formants_hz = np.empty((len(chosen), 3))
    for frame in range(len(chosen)):
        for formant in range(3):
            best_hz = poles_hz[frame, best, chosen[frame, best, formant]]
            total_hz = total = 0.0
            for model in range(len(weights)):
                hz = poles_hz[frame, model, chosen[frame, model, formant]]
                if abs(hz - best_hz) <= _AGREEMENT * best_hz:
                    total_hz += weights[model] * hz
                    total += weights[model]
            formants_hz[frame, formant] = total_hz / total
    return formants_hz
