import numpy as np
import pytest
from scipy.linalg import solve_toeplitz

from asrnorm.voice.poles import find_poles


@pytest.mark.parametrize("order", [5, 8, 10])
def test_poles_are_those_of_scipys_solver_and_numpys_roots(order, rng):
    spectra = np.exp(rng.normal(0, 2, (200, 33)))
    autocorrelations = np.fft.irfft(spectra)[:, None, :11].astype(np.float32)
    angles, bandwidths = find_poles(autocorrelations, np.array([order]))
    for frame, lags in enumerate(autocorrelations[:, 0].astype(float)):
        roots = np.roots([1, *-solve_toeplitz(lags[:order], lags[1 : order + 1])])
        roots = sorted(roots[roots.imag > 0], key=np.angle)
        found = angles[frame, 0] < np.pi
        np.testing.assert_allclose(angles[frame, 0, found], np.angle(roots), atol=2e-3)
        np.testing.assert_allclose(bandwidths[frame, 0, found], -2 * np.log(np.abs(roots)), atol=5e-3)
