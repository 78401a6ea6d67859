"""Graphs of series and of branches, against closed forms."""

from itertools import pairwise

import pytest
from notation import field, typed
from numeric_checks import C, assert_close
from sage.all import QQ, plot, sqrt

from sage_puiseux import plot_branches


def pieces_of(text, low, high):
    return [list(piece) for piece in plot(typed(field("x"), text), (low, high))]


@pytest.mark.parametrize(
    ("text", "bounds", "ends"),
    [
        ("sqrt(1 - x^2)", (-1, 1), (-1, 1)),
        ("sqrt(1 - x^2)", (-1000, 1000), (-1, 1)),
        ("sqrt(1 + x)", (100, 100.1), (100, 100.1)),
        ("sqrt(1 + x)", (1e-30, 2e-30), (1e-30, 2e-30)),
        ("sqrt(1 + x^2)", (-2e30, -1e30), (-2e30, -1e30)),
        ("sqrt(sqrt(sqrt(1 - x)))", (0, 2), (0, 1)),
        ("I*sqrt(x)", (-1, 1), (-1, 0)),
        ("(1 - 2*x)*sqrt(3 - x)", (0, 0.5), (0, 0.5)),
        ("(1 - 2*x)*sqrt(3 - x)", (0.5, 4), (0.5, 3)),
        ("(1 - 2*x)*sqrt(1 + x)", (1, 1e30), (1, 1e30)),
        ("x^100*sqrt(1 + x)", (0.125, 1), (0.125, 1)),
        ("x^3*(1 - 2*x)^12*(1 + x)^(1/3)", (-0.5, 1), (-0.5, 1)),
        ("(1 - 2*x)^4*sqrt(1 + x) + 1/(2 - x)^3", (0, 1), (0, 1)),
        ("x^2*(1 - sqrt(1 + x))^5", (0, 1), (0, 1)),
        ("sqrt(1 - x) - 1/2", (0, 0.75), (0, 0.75)),
        ("1/(1 - x)", (0, 0.999), (0, 0.999)),
        ("1/(1 - x)", (2, 3), (2, 3)),
        ("0*x", (-1, 1), (-1, 1)),
    ],
)
def test_a_graph_covers_its_range(text, bounds, ends):
    [piece] = pieces_of(text, *bounds)
    assert (piece[0][0], piece[-1][0]) == ends
    for x, y in piece:
        assert_close(y, C(typed(field("t"), text, x=C(x))), 51)
    if text != "0*x":
        assert all(0 < b - a < (ends[1] - ends[0]) / 20 for (a, _), (b, _) in pairwise(piece))


def test_bounds_that_floats_round():
    [piece] = pieces_of("sqrt(2 - x^2)", -sqrt(2), sqrt(2))
    assert (piece[0], piece[-1]) == ((-(2**0.5), 0), (2**0.5, 0))
    [piece] = pieces_of("1/(1 - 3*x)", 0, QQ("1/3"))
    assert 100 < piece[-1][1] < 1000


def test_an_infinite_branch_point_in_a_large_field():
    [piece] = pieces_of("1/sqrt(1 - x - x^20)", 0, 1)
    assert piece[-1][0] == pytest.approx(0.894, abs=0.01)
    for x, y in piece:
        assert_close(y, 1 / (1 - C(x) - C(x) ** 20).sqrt(), 51)


def test_a_narrow_peak_is_drawn():
    [piece] = pieces_of("1/(1 + 10^10*(x - 3/10)^2)", 0, 1)
    assert max(y for _, y in piece) == pytest.approx(1)


@pytest.mark.parametrize(
    "text", ["x + I*x*(1 - x)", "x + I*x/10^60", "sqrt(-x - x^2)", "sqrt(x - 2)", "I/(1 - x)"]
)
def test_values_that_are_not_real_are_not_drawn(text):
    with pytest.warns(UserWarning, match="not real"):
        assert pieces_of(text, 0, 1) == []


@pytest.mark.parametrize(
    ("bounds", "error"), [((0, float("inf")), ValueError), ((0, sqrt(-1)), TypeError)]
)
def test_bad_bounds(bounds, error):
    with pytest.raises(error, match="bound of the range"):
        field("x").gen().plot(*bounds)


def arcs_of(text, **options):
    x, y = QQ["x,y"].gens()
    picture = plot_branches(typed(field("t"), text, x=x, y=y), x, y, **options)
    return picture[0], [list(arc) for arc in picture[1:]]


def test_a_steep_branch_reaches_the_frame():
    _, arcs = arcs_of("y - 10^9*x")
    assert sorted(arc[-1] for arc in arcs) == [pytest.approx((s * 1e-9, s)) for s in (-1, 1)]


def test_a_branch_that_leaves_the_picture_is_broken():
    _, arcs = arcs_of("y - 20*x*(1 - x)")
    assert len(arcs) == 3
    assert all(b - a < 0.05 for arc in arcs for (a, _), (b, _) in pairwise(arc))


def test_a_curve_far_from_the_origin():
    curve, _ = arcs_of("(y - 10^8)^2 - (x - 10^8)^3", at=10**8)
    near, _ = arcs_of("y^2 - x^3")
    for ours, expected in zip(curve.xy_data_array, near.xy_data_array, strict=True):
        assert list(ours) == pytest.approx(list(expected), abs=1e-4)
