"""Linear prediction: from an autocorrelation to the resonances of its all-pole model."""

import numpy as np

from asrnorm.arrays import FloatArray, IntArray
from asrnorm.jit import vector_kernel

_TOLERANCE = 0.01  # of a step; convergence is cubic, so the root is far closer than that
_MOST_STEPS = 40
_FILLER_BANDWIDTH = 1.0


@vector_kernel
def find_poles(autocorrelations: FloatArray, orders: IntArray) -> tuple[FloatArray, FloatArray]:
    """The angles, rising, and the bandwidths of the complex poles, in radians a sample.

    `autocorrelations` is (frames, models, lags) and `orders` (models,). Both results are
    (frames, models, lags // 2), filled up with very wide poles at π.
    """
    frames, models, lags = autocorrelations.shape
    angles = np.full((frames, models, lags // 2), np.pi)
    bandwidths = np.full((frames, models, lags // 2), _FILLER_BANDWIDTH)
    polynomial = np.empty(lags)
    guesses = np.empty(lags, np.complex128)
    for model in range(models):
        for index in range(lags):
            guesses[index] = 0.5 + 0.5j
        for frame in range(frames):
            degree, found = orders[model], 0
            _levinson(autocorrelations[frame, model], degree, polynomial)
            while degree > 1:
                # The last frame's roots are close to this one's.
                root = guesses[degree] = _laguerre(polynomial, degree, guesses[degree])
                if abs(root.imag) < _TOLERANCE / 10:
                    for index in range(1, degree):
                        polynomial[index] += root.real * polynomial[index - 1]
                    degree -= 1
                    continue
                square = root.real**2 + root.imag**2
                polynomial[1] += 2 * root.real
                for index in range(2, degree - 1):
                    polynomial[index] += 2 * root.real * polynomial[index - 1] - square * polynomial[index - 2]
                degree -= 2

                angle, slot = np.arctan2(abs(root.imag), root.real), found
                while slot and angles[frame, model, slot - 1] > angle:
                    angles[frame, model, slot] = angles[frame, model, slot - 1]
                    bandwidths[frame, model, slot] = bandwidths[frame, model, slot - 1]
                    slot -= 1
                angles[frame, model, slot], bandwidths[frame, model, slot] = angle, abs(np.log(square))
                found += 1
    return angles, bandwidths


@vector_kernel
def _levinson(autocorrelation: FloatArray, order: int, polynomial: FloatArray) -> None:
    """Write the prediction error filter, leading 1 first."""
    polynomial[0] = 1.0
    error = autocorrelation[0] * (1 + 1e-6) + 1e-30  # a floor, which keeps a pure tone's model stable
    for step in range(1, order + 1):
        residue = 0.0
        for index in range(step):
            residue += polynomial[index] * autocorrelation[step - index]
        reflection = -residue / error
        polynomial[step] = 0.0
        for index in range(step // 2 + 1):
            low, high = polynomial[index], polynomial[step - index]
            polynomial[index], polynomial[step - index] = low + reflection * high, high + reflection * low
        error *= 1 - reflection**2


@vector_kernel
def _laguerre(polynomial: FloatArray, degree: int, root: complex) -> complex:
    """A root of the polynomial, by Laguerre's method from a first guess."""
    for step in range(1, _MOST_STEPS):
        value, slope, half_bend = 1 + 0j, 0j, 0j
        for index in range(1, degree + 1):
            half_bend = half_bend * root + slope
            slope = slope * root + value
            value = value * root + polynomial[index]
        spread = _square_root((degree - 1) * ((degree - 1) * slope * slope - 2 * degree * value * half_bend))
        divisor = slope + spread if (slope * spread.conjugate()).real > 0 else slope - spread
        change = value * divisor.conjugate() * (degree / (divisor.real**2 + divisor.imag**2 + 1e-300))
        root -= change if step % 8 else change * (0.5 + 0.2j)  # an odd step breaks the rare cycle
        if degree == 2 or change.real**2 + change.imag**2 < _TOLERANCE**2:  # one step solves a quadratic
            break
    return root


@vector_kernel
def _square_root(value: complex) -> complex:
    """Without the library's guards against overflow, which take longer than the root."""
    size = np.sqrt(value.real**2 + value.imag**2)
    real, imaginary = np.sqrt(abs(size + value.real) / 2), np.sqrt(abs(size - value.real) / 2)
    return complex(real, imaginary if value.imag >= 0 else -imaginary)
