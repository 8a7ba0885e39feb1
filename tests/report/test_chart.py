import re
from xml.etree import ElementTree

import numpy as np
import pytest

from asrnorm.report.chart import Axis, Chart, Dots, Line


def drawn(*marks):
    """Each red path's width and pieces, read off the picture by its own tick labels, as a reader would."""
    axes = {"x": Axis.between("x", 10, 20), "y": Axis.between("y", -1, 1)}
    svg = ElementTree.fromstring(Chart(title="<&>", subtitle="", marks=marks, **axes).svg())
    texts = {each.text: each for each in svg.findall(".//{*}text")}
    assert "<&>" in texts
    low = np.array([float(texts["10"].get("x")), float(texts["−1.0"].get("y"))])
    high = np.array([float(texts["20"].get("x")), float(texts["1.0"].get("y"))])

    def values(piece):
        return (np.array(re.findall(r"([\d.]+) ([\d.]+)", piece), float) - low) / (high - low) * [10, 2] + [10, -1]

    return [
        (float(path.get("stroke-width")), [values(piece) for piece in path.get("d").split("M")[1:]])
        for path in svg.findall(".//{*}path[@stroke='red']")
    ]


def test_a_curve_keeps_its_shape_and_a_bent_line_only_its_corners():
    x = np.linspace(10, 20, 201)
    (_, (curve,)), (_, (bent,)) = drawn(
        Line(np.c_[x, ((x - 10) / 10) ** 1.2], "red"), Line(np.c_[x, np.minimum(x - 10, 4) / 4], "red")
    )
    np.testing.assert_allclose(np.interp(x, *curve.T), ((x - 10) / 10) ** 1.2, atol=0.003)
    np.testing.assert_allclose(bent, [[10, 0], [14, 1], [20, 1]], atol=0.01)


def test_a_missing_value_leaves_a_gap_and_dots_that_coincide_add_their_areas():
    points = np.array([[10, 0], [12, 1], [14, np.nan], *[[16, -1]] * 4])
    (_, pieces), (single, dots), (fourfold, (dot,)) = drawn(Line(points[:4], "red"), Dots(points, "red"))
    assert ([len(piece) for piece in pieces], len(dots), fourfold) == ([2, 1], 2, 2 * single)
    np.testing.assert_allclose(dot, [[16, -1]], atol=0.01)


@pytest.mark.parametrize(
    ("low", "high"), [(0, 0), (0.82, 0.82), (0.7, 1.3), (-350, -0.01), (0, 1e-4), (0, 6), (3, 9e4)]
)
def test_ticks_are_few_and_say_where_they_stand(low, high):
    axis = Axis.between("", low, high)
    assert axis.start <= low <= high <= axis.end
    assert 2 <= len(axis.ticks) <= 7
    assert [float(text.replace("−", "-")) for text in axis.ticks.values()] == pytest.approx(list(axis.ticks))
