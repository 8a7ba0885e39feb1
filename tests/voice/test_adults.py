import numpy as np
import pytest

from asrnorm.voice.adults import adult_sg1_hz, adult_sg2_hz, adult_sg3_hz


@pytest.mark.parametrize(("group", "sg1_hz", "sg2_hz"), [("m", 542, 1254), ("w", 636, 1410)])
def test_means_on_hillenbrands_steady_states(group, sg1_hz, sg2_hz, hillenbrand_table):
    rows = np.array([row[1:5] for name, row in hillenbrand_table("vowdata.dat").items() if name[0] == group])
    rows = rows[np.isfinite(rows).all(axis=1)]
    assert adult_sg1_hz(rows[:, 0], rows[:, 1:]).mean() == pytest.approx(sg1_hz, abs=1)
    assert adult_sg2_hz(rows[:, 1:]).mean() == pytest.approx(sg2_hz, abs=1)


def test_sg3_of_arsikeres_mean_sg2_is_near_the_published_mean():
    assert adult_sg3_hz(1419) == pytest.approx(2304, abs=10)
