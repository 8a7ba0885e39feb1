"""Pitch and voicing: peaks of the normalized cross-correlation, joined by dynamic programming."""

from functools import cache

import numpy as np

from asrnorm.arrays import BoolArray, FloatArray, IntArray
from asrnorm.jit import kernel, vector_kernel
from asrnorm.voice.frames import cut_frames

_LOWEST_HZ, _HIGHEST_HZ = 60.0, 600.0
_RATE_HZ = 4000  # at least; the first harmonics are all it takes
_BAND_HZ = (90.0, 1200.0)
_FILTER_S = 0.016
_WINDOW_S = 0.024
_CANDIDATES = 6  # the first is "unvoiced"

# Costs are in units of correlation.
_VOICING_THRESHOLD = 0.55
_OCTAVE_COST = 0.04  # twice the period correlates as well as the period
_JUMP_COST = 0.5  # for each octave
_SWITCH_COST = 0.25

_QUIET_DB = -30.0  # against the loudest frame
_SILENCE_POWER = 1e-12
# Noise through a sharp resonance, as in a whisper, looks periodic for a moment. A voice stays so.
_PROOF_FRAMES = 5
_PROOF_CORRELATION = 0.8


def track_pitch(samples: FloatArray, sample_rate: int, times_s: FloatArray) -> FloatArray:
    """(times,) f0 in Hz, NaN where the frame is unvoiced. `samples` is contiguous float32."""
    factor = sample_rate // _RATE_HZ
    rate_hz = sample_rate / factor
    taps = _band_pass(sample_rate)
    margin = np.zeros(len(taps) // 2, np.float32)
    low = _decimate(np.concatenate((margin, samples, margin)), taps, factor)

    window, longest = round(_WINDOW_S * rate_hz), int(rate_hz / _LOWEST_HZ) + 2
    frames = cut_frames(low, rate_hz, times_s, np.ones(window + longest, np.float32), window + longest)
    lags, heights = _correlation_peaks(frames, _loud(frames, window), window, int(rate_hz / _HIGHEST_HZ))
    return rate_hz / _proven_lags(_best_path(np.log2(lags), heights), lags, heights)


@cache
def _band_pass(sample_rate: int) -> FloatArray:
    """The taps of a windowed-sinc filter that passes no offset."""
    reach = round(_FILTER_S * sample_rate / 2)
    time_s = np.arange(-reach, reach + 1) / sample_rate
    below, within = (np.sinc(2 * hz * time_s) * np.hanning(len(time_s)) for hz in _BAND_HZ)
    return np.asarray(within / within.sum() - below / below.sum(), np.float32)


@vector_kernel
def _decimate(padded: FloatArray, taps: FloatArray, factor: int) -> FloatArray:
    low = np.empty((len(padded) - len(taps)) // factor + 1, np.float32)
    for index in range(len(low)):
        piece = padded[index * factor :]
        total = np.float32(0)
        for tap in range(len(taps)):
            total += taps[tap] * piece[tap]
        low[index] = total
    return low


@vector_kernel
def _loud(frames: FloatArray, window: int) -> BoolArray:
    """(frames,) whether the window in the middle of each is loud enough to be a voice."""
    powers, least = np.empty(len(frames)), _SILENCE_POWER
    for frame in range(len(frames)):
        middle = frames[frame, (frames.shape[1] - window) // 2 :]
        total = np.float32(0)
        for index in range(window):
            total += middle[index] * middle[index]
        powers[frame] = total / window
        least = max(least, powers[frame] * 10 ** (_QUIET_DB / 10))
    return powers > least


@vector_kernel
def _correlation_peaks(
    frames: FloatArray, loud: BoolArray, window: int, shortest: int
) -> tuple[FloatArray, FloatArray]:
    """The lags and the heights of each loud frame's best peaks, both (frames, candidates)."""
    longest = frames.shape[1] - window
    lags = np.ones((len(frames), _CANDIDATES))
    heights = np.zeros((len(frames), _CANDIDATES))
    correlation = np.empty(longest + 1)
    energy = np.zeros(frames.shape[1] + 1)
    for frame in range(len(frames)):
        if not loud[frame]:
            continue
        for index in range(frames.shape[1]):
            energy[index + 1] = energy[index] + frames[frame, index] ** 2
        for lag in range(shortest - 1, longest + 1):
            start = (longest - lag) // 2  # keeps the pair of windows centred on the frame's time
            early, late = frames[frame, start:], frames[frame, start + lag :]
            product = np.float32(0)
            for index in range(window):
                product += early[index] * late[index]
            first = energy[start + window] - energy[start]
            second = energy[start + lag + window] - energy[start + lag]
            correlation[lag] = product / np.sqrt(first * second + 1e-30)

        found = 1
        for lag in range(shortest, longest):
            before, peak, after = correlation[lag - 1], correlation[lag], correlation[lag + 1]
            if peak > before and peak >= after and peak > _VOICING_THRESHOLD / 2:
                offset = (after - before) / (2 * (2 * peak - before - after))
                height = peak + (after - before) * offset / 4
                slot = found
                if found < _CANDIDATES:
                    found += 1
                else:
                    slot = 1
                    for other in range(2, _CANDIDATES):
                        if heights[frame, other] < heights[frame, slot]:
                            slot = other
                    if height < heights[frame, slot] + _OCTAVE_COST:
                        continue
                lags[frame, slot], heights[frame, slot] = lag + offset, height
    return lags, heights


@vector_kernel
def _best_path(octaves: FloatArray, heights: FloatArray) -> IntArray:
    """(frames + 1,) the chosen candidates, ending unvoiced. `octaves` is log2 of their lags."""
    frames = len(heights)
    totals = np.zeros((frames + 1, _CANDIDATES))
    origins = np.zeros((frames + 1, _CANDIDATES), np.intp)
    for frame in range(frames + 1):
        for now in range(_CANDIDATES if frame < frames else 1):
            best = 1e30
            for then in range(_CANDIDATES if frame else 1):
                cost = totals[frame - 1, then] if frame else 0.0
                if now and then:
                    cost += _JUMP_COST * abs(octaves[frame, now] - octaves[frame - 1, then])
                elif now or then:
                    cost += _SWITCH_COST
                if cost < best:
                    best, origins[frame, now] = cost, then
            if now:
                # Lags are counted from 32 samples, a man's period.
                best += _VOICING_THRESHOLD - heights[frame, now] + _OCTAVE_COST * (octaves[frame, now] - 5)
            totals[frame, now] = best
    path = np.zeros(frames + 1, np.intp)
    for frame in range(frames, 0, -1):
        path[frame - 1] = origins[frame, path[frame]]
    return path


@kernel
def _proven_lags(path: IntArray, lags: FloatArray, heights: FloatArray) -> FloatArray:
    """(frames,) the path's lags, but NaN outside the voiced stretches that are clearly periodic."""
    proven = np.empty(len(lags))
    first = proof = 0
    for end in range(len(path)):
        if path[end]:
            proof += heights[end, path[end]] > _PROOF_CORRELATION
            continue
        for frame in range(first, min(end + 1, len(lags))):
            proven[frame] = lags[frame, path[frame]] if proof >= _PROOF_FRAMES and frame < end else np.nan
        first, proof = end + 1, 0
    return proven
