"""Pitch and voicing: peaks of the normalized cross-correlation, joined by dynamic programming."""

from functools import cache

import numpy as np

from asrnorm.arrays import FloatArray, IntArray
from asrnorm.jit import vector_kernel
from asrnorm.voice.frames import cut_frames, runs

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
    frames = cut_frames(low, rate_hz, times_s, length=window + longest)
    middle = frames[:, longest // 2 :][:, :window]
    power = np.einsum("ij,ij->i", middle, middle) / window
    loud = np.flatnonzero(power > max(power.max(initial=0) * 10 ** (_QUIET_DB / 10), _SILENCE_POWER))

    lags, heights = _correlation_peaks(frames, loud, window, int(rate_hz / _HIGHEST_HZ))
    path = _best_path(np.log2(lags), heights)
    every = np.arange(len(path))
    f0_hz, correlation = rate_hz / lags[every, path], heights[every, path]
    proven = np.full(len(path), np.nan)
    for first, last in runs(path > 0):
        if np.count_nonzero(correlation[first:last] > _PROOF_CORRELATION) >= _PROOF_FRAMES:
            proven[first:last] = f0_hz[first:last]
    return proven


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
def _correlation_peaks(
    frames: FloatArray, loud: IntArray, window: int, shortest: int
) -> tuple[FloatArray, FloatArray]:
    """The lags and the heights of each loud frame's best peaks, both (frames, candidates)."""
    longest = frames.shape[1] - window
    lags = np.ones((len(frames), _CANDIDATES))
    heights = np.zeros((len(frames), _CANDIDATES))
    correlation = np.empty(longest + 1)
    energy = np.zeros(frames.shape[1] + 1)
    for frame in loud:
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
    """(frames,) the chosen candidates. `octaves` is log2 of their lags."""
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
    return path[:frames]
