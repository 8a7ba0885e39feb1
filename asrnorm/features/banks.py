"""Filter banks. A warp moves each filter's corners to the speaker's frequencies; the spectrum stays."""

import numpy as np

from asrnorm.arrays import BoolArray, FloatArray
from asrnorm.warps import Band, Warp
from asrnorm.warps.scales import bark_to_hz, hz_to_bark, hz_to_mel, mel_to_hz

# The critical-band curve (Hermansky 1990): Bark from the centre, and the base-10 log of the weight there.
_CRITICAL_BARK = np.array([-2.5, -0.5, 0.5, 1.3])
_CRITICAL_LOG10 = np.array([-2.0, 0.0, 0.0, -2.0])


def mel_corners_hz(band: Band, filters: int) -> FloatArray:
    """The bank's lower edge, every filter's centre, and the upper edge."""
    return mel_to_hz(np.linspace(hz_to_mel(band.low_hz), hz_to_mel(band.high_hz), filters + 2))


def bark_corners_hz(band: Band, filters: int) -> FloatArray:
    """The bank's lower edge, every filter's centre, and the upper edge."""
    return bark_to_hz(np.linspace(hz_to_bark(band.low_hz), hz_to_bark(band.high_hz), filters + 2))


def mel_bank(warp: Warp, *, filters: int, bins: int) -> FloatArray:
    """Triangles on the Mel axis, as HTK and Kaldi build them: (filters, bins from 0 to Nyquist)."""
    nominal_hz = mel_corners_hz(warp.band, filters)
    nominal, moved = hz_to_mel(nominal_hz), hz_to_mel(warp.inverse(nominal_hz))
    corners = np.column_stack([moved[:-2], moved[1:-1], moved[2:]])
    held = _held_at_edge(corners[:, 1], hz_to_mel(warp.band.nyquist_hz))
    corners[held] = corners[held, 1:2] + (nominal[1] - nominal[0]) * np.array([-1, 0, 1])
    left, centre, right = corners.T[:, :, None]
    position = hz_to_mel(np.linspace(0, warp.band.nyquist_hz, bins))
    weights = np.minimum((position - left) / (centre - left), (right - position) / (right - centre))
    return _none_empty(np.maximum(weights, 0), position, centre[:, 0])


def bark_bank(warp: Warp, *, filters: int, bins: int) -> FloatArray:
    """Critical bands with a flat top and exponential skirts: (filters, bins from 0 to Nyquist)."""
    band, centres_hz = warp.band, bark_corners_hz(warp.band, filters)[1:-1]
    nominal = bark_to_hz(hz_to_bark(centres_hz)[:, None] + _CRITICAL_BARK)
    # A skirt may reach past the spectrum. There it keeps its length, from wherever the warp puts the edge.
    inside = np.clip(nominal, 0, band.nyquist_hz)
    corners = hz_to_bark(warp.inverse(inside)) + hz_to_bark(nominal) - hz_to_bark(inside)
    centres = hz_to_bark(warp.inverse(centres_hz))
    held = _held_at_edge(centres, hz_to_bark(band.nyquist_hz))
    corners[held] = centres[held, None] + _CRITICAL_BARK
    bin_hz = np.linspace(0, band.nyquist_hz, bins)
    position = hz_to_bark(bin_hz)
    log10 = np.array([np.interp(position, row, _CRITICAL_LOG10, left=-np.inf, right=-np.inf) for row in corners])
    weights = 10**log10 * ((bin_hz >= band.low_hz) & (bin_hz <= band.high_hz))
    return _none_empty(weights, position, centres)


def _held_at_edge(centres: FloatArray, top: FloatArray) -> BoolArray:
    """The filters that a warp does not reach. They keep their width: one bin alone would be mostly noise."""
    return np.asarray((centres <= 0) | (centres >= top))


def _none_empty(weights: FloatArray, position: FloatArray, centres: FloatArray) -> FloatArray:
    """Give a filter that falls between two bins the bin nearest to its centre."""
    for row in np.flatnonzero(weights.sum(axis=1) < 1e-3):
        weights[row, np.abs(position - centres[row]).argmin()] = 1
    return weights
