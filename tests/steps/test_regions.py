import numpy as np

from asrnorm.steps.regions import frame_regions


def test_two_sounds_are_two_regions_and_a_stray_frame_is_smoothed_away():
    truth = np.repeat([0, 1, 0], [10, 45, 15])
    cepstra = np.random.default_rng(0).normal(size=(70, 13)) + 5 * truth[:, None]
    cepstra[30] -= 5
    np.testing.assert_array_equal(frame_regions(cepstra, 2), truth)


def test_constant_frames_are_one_region():
    assert set(frame_regions(np.zeros((9, 13)), 2)) == {0}
