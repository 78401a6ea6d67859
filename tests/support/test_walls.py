"""Pairs of series that agree far out, of which only one crosses a wall; and random supports."""

from random import Random

import pytest
from notation import field, polynomial, typed
from sage.all import QQ, Polyhedron, PolynomialRing, QQbar, sqrt, vector
from sage.plot.plot3d.base import Graphics3d
from samples import NAMES, random_polynomial, random_series, sample

from sage_puiseux import (
    PuiseuxSeriesField,
    fan_cells,
    newton_polygon,
    plot_fan,
    plot_newton_polytope,
    series_roots,
)

# names, a polynomial whose roots cross, a term that stops them, weights before and beyond
PAIRS = [
    ("x,y", "z^2 - (1-x)^2*(1+y)", "y^40", "None", "(1, -100)"),
    ("x,y", "z^2 - (1-x)^4*(1+y)", "y^17", "None", "(1, -100)"),
    ("x,y", "z^2 - (2-x^2)^2*(1+y)", "y^17", "None", "(1, -100)"),
    ("x,y", "z^2 - (sqrt(2)-x)^2*(1+y)", "y^9", "None", "(1, -100)"),
    ("x,y", "z^3 - (1-x)^3*(1+y)", "y^17", "None", "(1, -100)"),
    ("x,y", "z^2 - (x^2-y^3)^2*(1+x)", "x^20", "(-1, -1)", "(-30, -19)"),
    ("x,y", "z^2 - (1-x+y^5)^2*(1+y)", "y^31", "None", "(1, -100)"),
    ("x,y", "z^2 - x*y*(1-x)^2*(1+x*y)", "x*y^12", "None", "(1, -100)"),
    ("x,y", "z^3 + (1-x)^2*z + (1-x)^3*(2+y)", "y^9", "None", "(1, -100)"),
    ("x,y,t", "z^2 - (1-x)^2*(1+y+t)", "y^5*t^6", "None", "(1, -100, -100)"),
    ("x,y,t", "z^2 - (x-y)^2*(1+t+x*y)", "t^11", "(-1, -2, -1)", "(-2, -1, -100)"),
]


@pytest.mark.parametrize(("names", "crossing", "obstacle", "before", "beyond"), PAIRS)
def test_one_of_a_pair_crosses(names, crossing, obstacle, before, beyond):
    K, L = field(names, before), field(names, beyond)
    there = L.roots(typed(L, crossing), multiplicities=False)
    for root in K.roots(typed(K, crossing), multiplicities=False):
        assert root in L
        assert there.count(L(root)) == 1
        assert all(L(root)[e] == c for e, c in root.terms(8))
        assert K(L(root)) == root
    for root in K.roots(typed(K, f"{crossing} - {obstacle}"), multiplicities=False):
        assert root not in L
        with pytest.raises(ValueError, match="infinitely many terms"):
            L(root)


def test_four_series_roots():
    roots = series_roots(polynomial("x,y,z", "z^2 - (1-x)^2*(1+y)"), "z")
    assert len(roots) == 4
    for weights in ("(-1, -1)", "(1, -1)"):
        closed_form = typed(field("x,y", weights), "(1-x)*sqrt(1+y)")
        assert sum(root.is_same_series(closed_form) for root in roots) == 1


def test_a_slice_that_looks_like_another_root():
    K = field("x,y", "(-1, -100)")
    root = K.polynomial_root(typed(K, "(z-1)*((1-x^4)*(z-1) - x^2) - y"), "1 + x^2")
    assert root not in field("x,y", "(1, -100)")
    assert not root.order_cone().contains((1, -100))


@pytest.mark.parametrize(
    ("text", "vertices", "rays"),
    [
        ("sqrt(1+x) + sqrt(1+y)", [(0, 0)], [(1, 0), (0, 1)]),
        ("sqrt(2+x+2*sqrt(1+x)) - sqrt(1+x) + y/(1-y)", [(0, 0)], [(0, 1)]),
        ("sqrt(1+x+y+x*y)/sqrt(1+x) - 1", [(0, 1)], [(0, 1)]),
        ("sqrt(1+x+y) - sqrt(1+x) - sqrt(1+y) + 1", [(1, 1)], [(1, 0), (0, 1)]),
        ("sqrt(1+x+y^7) - sqrt(1+x) + x^30", [(0, 7), (30, 0)], [(1, 0), (0, 1)]),
        ("(1 - sqrt(2)*x)/(1 - sqrt(2)*x)/(1 - I*y) + x", [(0, 0), (1, 0)], [(0, 1)]),
        ("(2 - x^2)/((sqrt(2) - x)*(1 - y))", [(0, 0), (1, 0)], [(0, 1)]),
        ("x + 1/y", [(1, 0), (0, -1)], []),
        ("K(0)", [], []),
    ],
)
def test_hulls_of_expressions(K, text, vertices, rays):
    assert typed(K, text).newton_polyhedron() == Polyhedron(vertices, rays, ambient_dim=2)


def check_support(random, series, p=None):
    K = series.parent()
    hull, cone = series.newton_polyhedron(), series.order_cone()
    assert all(hull.contains(e) for e, _ in series.terms(8))
    assert all(series[tuple(vertex)] != 0 for vertex in hull.vertices())
    for _ in range(3):
        inside = sum(random.randint(1, 4) * vector(ray) for ray in cone.rays())
        L = PuiseuxSeriesField(QQbar, K.variable_names(), weights=inside)
        assert all(L(series)[e] == c for e, c in series.terms(3))
        assert all(series[e] == c and hull.contains(e) for e, c in L(series).terms(3))
        outside = [random.randint(-5, 5) for _ in range(K.ngens())]
        if not cone.contains(outside):
            L = PuiseuxSeriesField(QQbar, K.variable_names(), weights=outside)
            assert series not in L
            assert p is None or not any(series.is_same_series(root) for root, _ in L.roots(p))


@pytest.mark.parametrize("seed", range(3))
@pytest.mark.parametrize("degenerate", [False, True])
@pytest.mark.parametrize("kind", ["irrational", "rational"])
@pytest.mark.parametrize("variables", [2, 3])
def test_random_polynomials(variables, kind, degenerate, seed):
    K, p = sample(seed, variables, kind, degenerate)
    everywhere = series_roots(p, "z")
    for root, _ in K.roots(p):
        check_support(Random(seed), root, p)
        assert sum(root.is_same_series(other) for other in everywhere) == 1


@pytest.mark.parametrize("seed", range(6))
@pytest.mark.parametrize("variables", [2, 3])
def test_random_expressions(variables, seed):
    random, K = Random(seed), field(NAMES[:variables])
    a, b = random_series(random, K), random_series(random, K)
    check_support(random, [a + b, a * b, a / b][seed % 3])


@pytest.mark.parametrize("seed", range(6))
@pytest.mark.parametrize("variables", [2, 3])
def test_one_expansion_for_each_vertex_of_a_denominator(variables, seed):
    random, ring = Random(seed), PolynomialRing(QQ, [*NAMES[:variables], "z"])
    top, bottom = (random_polynomial(random, ring, [3] * variables + [0], 5) for _ in range(2))
    vertices = (top / bottom).denominator().newton_polytope().n_vertices()
    assert len(series_roots(bottom * ring.gens()[-1] - top, "z")) == vertices


@pytest.mark.parametrize("seed", range(10))
def test_roots_times_a_polynomial(seed):
    """The Newton polyhedron of a product is the sum, but the equation of A*f hides that."""
    random, K, ring = Random(seed), field("x,y", "(-1, -20)"), QQ["x,y,z"]
    x, y, z = ring.gens()
    degree = random.randint(2, 3)
    p = z**degree - 1 + y * random_polynomial(random, ring, [1, 1, degree - 1], 2)
    factor = random.choice([1 - x, (1 + x) ** 2, 2 - x**2]) + y ** random.randint(1, 3) * (seed % 2)
    scaled = ring(factor**degree * p(x, y, z / factor))
    for root in K.roots(scaled, multiplicities=False):
        (plain,) = [f for f, _ in K.roots(p) if f * factor == root]
        assert root.newton_polyhedron() == plain.newton_polyhedron() + K(factor).newton_polyhedron()


def test_series_roots_with_algebraic_coefficients_and_repeated_factors():
    z, x = PolynomialRing(QQbar, "z,x").gens()
    root_of_two = QQbar(sqrt(2))
    p = z * (z - root_of_two * x) * (z**2 - 2 * x**2) * ((root_of_two - x) * z - 1) ** 2
    assert len(series_roots(p, z)) == 5


def test_pictures(K):
    flat = typed(K, "sqrt(x + y + x^2*y)").plot_support(20)
    drawn = {point for part in flat if type(part).__name__ == "Point" for point in part}
    assert len(drawn) >= 20 and {(0.5, 0), (-0.5, 1)} <= drawn
    assert typed(field("x,y,t"), "1/(1-x-y*t-t)").plot_support().bounding_box()[1][2] > 3
    p = polynomial("x,y,z", "x + y - (1+x+y)*z")
    assert plot_newton_polytope(p, "z").bounding_box() == ((0, 0, 0), (1, 1, 1))
    page = plot_newton_polytope(p, "z").threejs_repr(Graphics3d().default_render_params())
    assert [part["text"] for kind, part in page if kind == "text"] == ["x", "y", "z"]
    assert newton_polygon(polynomial("x,y", "y^2 - x^101")).plot().aspect_ratio() == "automatic"
    assert sum(type(part).__name__ == "Polygon" for part in plot_fan(p, "z")) == len(fan_cells(p))
    with pytest.raises(ValueError, match="at most 3"):
        field("a,b,c,d").gen().plot_support()
