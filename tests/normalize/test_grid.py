import pytest

from asrnorm.errors import InputError
from asrnorm.normalize.grid import Grid
from asrnorm.warps import Band, Biparametric, Landmarks, Linear

BAND = Band(20, 4000, 4000)


def test_wangs_grid_has_21_points_and_two_edges():
    grid = Grid.around(Linear(band=BAND), {"alpha": (0.8, 1.0, 0.01)})
    assert [warp.alpha for warp in grid.warps] == [percent / 100 for percent in range(80, 101)]
    assert [warp.alpha for warp in grid.warps if grid.on_edge(warp)] == [0.8, 1.0]


def test_a_fixed_parameter_has_no_edge():
    grid = Grid.around(Biparametric(band=BAND), {"tilt": (0, 0, 1)})
    assert sum(map(grid.on_edge, grid.warps)) == 2


def test_knots_out_of_order_or_past_the_band_are_left_out():
    def points(*speaker_hz):
        return len(Grid.around(Landmarks(band=BAND).fitted(speaker_hz, (601, 1419, 2614)), {}).warps)

    assert points(600, 1400, 2600) == 125
    assert points(600, 1400, 3700) == 100  # k3 = 1.1 passes 4000 Hz
    assert points(600, 2600, 2600) == 50  # k2 must be below k3


@pytest.mark.parametrize(
    ("ranges", "cause"),
    [
        ({"beta": (0, 1, 1)}, "no parameter beta"),
        ({"alpha": (1.0, 0.8, 0.01)}, "lowest, highest, step"),
        ({"alpha": (0.8, 1.0, 0)}, "step above 0"),
        ({"alpha": (0.8, 1.0, 1e-12)}, "limit"),
    ],
)
def test_a_bad_range_is_refused(ranges, cause):
    with pytest.raises(InputError, match=cause):
        Grid.around(Linear(band=BAND), ranges)
