"""Branches of plane curves, against the literature, the genus formula and Singular."""

from random import Random

import pytest
from notation import assert_roots_begin_with, field, polynomial, typed
from sage.all import (
    AA,
    QQ,
    SR,
    ZZ,
    Curve,
    LazyPowerSeriesRing,
    NumberField,
    PolynomialRing,
    QQbar,
    dumps,
    loads,
    oo,
    polygen,
    prod,
    sin,
    singular,
    sqrt,
)
from test_published_roots import GUIDE

from sage_puiseux import branches, newton_polygon, plot_branches

R = QQ["x,y"]
x, y = R.gens()


def indices(*arguments, **keywords):
    return sorted(b.ramification_index() for b in branches(*arguments, **keywords))


@pytest.mark.parametrize(("equation", "expected"), GUIDE)
def test_roots_of_the_guide(equation, expected):
    found = [root for b in branches(polynomial("z,w", equation), "z", "w") for root in b.series()]
    names = {"u": polygen(QQbar), "zeros": lambda p: p.roots(multiplicities=False)}
    assert_roots_begin_with(found, typed(field("z"), expected, "w", **names))


def test_cycles_and_polygons_of_the_guide():
    tenth, quartic = (polynomial("z,w", GUIDE[i][0]) for i in (0, -1))
    assert indices(tenth) == [1, 1, 1, 1, 2, 2, 2]
    assert sorted((b.ramification_index(), b.degree()) for b in branches(tenth, rational=True)) == [
        (1, 1),
        (1, 1),
        (1, 2),
        (2, 3),
    ]
    t = polygen(QQ, "t")
    assert [(s.points(), -s.slope(), s.polynomial()) for s in newton_polygon(tenth, "z", "w")] == [
        ([(0, 14), (2, 10)], 2, 1 + 2 * t**2),
        ([(2, 10), (4, 7), (8, 1)], QQ("3/2"), 2 * t**2 + 3 * t**4 + 3 * t**8),
        ([(8, 1), (9, 0)], 1, 3 * t**8 + 2 * t**9),
        ([(9, 0), (10, 0)], 0, 2 * t**9 + 5 * t**10),
    ]
    (branch,) = branches(quartic)
    assert (branch.ramification_index(), branch.characteristic_exponents()) == (
        4,
        [QQ("-1/2"), QQ("-1/4")],
    )
    assert [s.polynomial() for s in newton_polygon(quartic)] == [-((t**2 - 1) ** 2)]


@pytest.mark.parametrize(("at", "row"), [(1, 6), (oo, 7)])
def test_other_points_of_the_guide(at, row):
    found = [b.series()[0] for b in branches(2 * y**2 * x**2 + 9 * x**2 + 2, x, y, at=at)]
    expected = field("z").roots(polynomial("z,w", GUIDE[row][0]), multiplicities=False)
    assert sorted(found) == [f(field("t").gen()) for f in expected]


def random_curve(seed):
    """Every third has a singular point at the origin, and every third a cusp there."""
    random, degree = Random(seed), 3 + seed % 4
    while True:
        exponents = [(i, j) for i in range(degree + 1) for j in range(degree + 1 - i)]
        exponents = [(i, j) for i, j in exponents if [True, i + j > 1, 2 * i + 3 * j > 5][seed % 3]]
        count = len(exponents) if seed % 8 == 3 else min(7, len(exponents))
        p = R({e: random.choice([-3, -2, -1, 1, 2, 3]) for e in random.sample(exponents, count)})
        fibres = (p(k, y).univariate_polynomial() for k in range(2, 5))
        if (
            p.degree(y) > 1
            and len(p.change_ring(QQbar).factor()) == 1
            and any(f.is_squarefree() for f in fibres)
        ):
            return p


def critical_points(p):
    critical = p.resultant(p.derivative(y), y).univariate_polynomial()
    return [*critical.roots(QQbar, multiplicities=False), oo]


@pytest.mark.parametrize("seed", range(12))
def test_riemann_hurwitz(seed):
    p = random_curve(seed)
    fibres = [indices(p, x, y, at=a) for a in critical_points(p)]
    assert {sum(fibre) for fibre in fibres} == {p.degree(y)}
    ramification = sum(e - 1 for fibre in fibres for e in fibre)
    assert 2 * Curve(p).genus() - 2 == ramification - 2 * p.degree(y)


@pytest.mark.parametrize("seed", [0, 1, 2, 4, 5, 8, 10])
def test_parametrizations_of_random_curves(seed):
    p = random_curve(seed)
    for at in {a if a == oo else a.minpoly(): a for a in critical_points(p)}.values():
        classes = branches(p, x, y, at=at, rational=True)
        assert sum(b.degree() * b.ramification_index() for b in classes) == p.degree(y)
        is_small = at == oo or at.degree() <= 2
        for branch in classes + (branches(p, x, y, at=at) if is_small else []):
            u, v = branch.parametrization()
            assert p(u, v) == 0
            assert v.ramification_indices() == (1,)
        for branch in classes:
            degree = branch.parametrization()[1].base_ring().absolute_degree()
            assert degree == branch.degree() * (1 if at == oo else at.degree())


def test_classes_at_a_point_of_high_degree():
    at = (polygen(QQ) ** 9 - 2).roots(AA, multiplicities=False)[0]
    p = (y**2 - x**2) * (y**3 - x - 1) + (x**9 - 2) * y
    classes = branches(p, x, y, at=at, rational=True)
    assert sorted(b.degree() for b in classes) == [1, 1, 3]
    for branch in classes:
        centre = branch.series()[0][0]
        assert (centre in (at, -at)) == (branch.degree() == 1)


@pytest.mark.parametrize("p", [y**4 - x, y**4 + x, y**2 + x**3, (y**2 + x) ** 2 - x**3 * y])
def test_parametrizations_scaled_by_a_root_of_unity(p):
    for shift in (0, x / (1 - x)):
        curve = R(p(x, y - shift).numerator())
        for branch in branches(curve, x, y, rational=True):
            u, v = branch.parametrization()
            assert curve(u, v) == 0
            assert all(c in v.base_ring() for _, c in v.terms(4))


def test_duval_s_curve_has_rational_parametrizations():
    p = R(
        "y^16 - 4*x^6*y^12 - 4*x^8*y^11 + x^10*y^10 + 6*x^12*y^8 + 8*x^14*y^7 + 14*x^16*y^6"
        "+ 4*x^18*y^5 + (x^20 - 4*x^18)*y^4 - 4*x^20*y^3 + x^22*y^2 + x^24"
    )
    assert indices(p) == [4, 4, 4, 4]
    for branch in branches(p, rational=True):
        u, v = branch.parametrization()
        assert p(u, v) == 0
        assert v.base_ring().degree() == branch.degree()


def germ(random):
    """Return the equation of x = t^e, y = a polynomial of order at least e."""
    e, t = random.choice([1, 2, 3, 4, 6]), QQ["x,y,t"].gen(2)
    u, v, _ = t.parent().gens()
    series = t**e + sum(
        random.choice([-1, 1, 2]) * t**k for k in random.sample(range(e + 1, 3 * e + 2), 2)
    )
    return R((t**e - u).resultant(series - v, t)).factor()[0][0]


@pytest.mark.parametrize("seed", range(8))
def test_invariants_agree_with_singular(seed):
    random = Random(seed)
    p, q = germ(random), germ(random)
    singular.eval('LIB "hnoether.lib"; ring local_ring = 0, (x,y), ds;')
    (a,), (b,) = branches(p), branches(q)
    for equation, branch in ((p, a), (q, b)):
        expected = singular.eval(f"string(invariants(develop({equation}))[1])")
        e = branch.ramification_index()
        assert [e, *(e * k for k in branch.characteristic_exponents())] == [
            ZZ(k) for k in expected.split(",")
        ][: None if e > 1 else 1]
    if p != q:
        assert a.intersection_multiplicity(b) == ZZ(singular.eval(f"vdim(std(ideal({p}, {q})))"))


def test_intersections_away_from_the_origin():
    a, b = branches((x * y - 1) * (x * y - 1 - x**3))
    assert a.intersection_multiplicity(b) == 4
    assert a.intersection_multiplicity(branches(y - x)[0]) == 0
    assert branches(y - 1)[0].intersection_multiplicity(branches(y - x)[0]) == 0
    assert branches(y - x, at=1)[0].intersection_multiplicity(branches(y - x)[0]) == 0


def test_kinds_of_input():
    p, expected = y**2 - x**3 - x**4, branches(y**2 - x**3 - x**4, x, y)[0].series()
    for curve in (
        Curve(p),
        Curve(p.homogenize()),
        SR(p),
        p.change_ring(ZZ),
        p.change_ring(AA),
        QQ["x"]["y"](p),
    ):
        assert branches(curve)[0].series() == expected
    assert indices(p, y, x) == [1, 3]
    assert indices(y**2 - x**2 + 2, at=sqrt(2)) == [2]
    a = NumberField(polygen(QQ) ** 2 - 2, "a").gen()
    assert indices(y**2 - x**2 + 2, at=a) == indices(y**2 - x + a, at=a) == [2]
    assert [
        len(branches(p, rational=True)) for p in (y**2 - 2, (y**2 - 2).change_ring(a.parent()))
    ] == [1, 2]
    assert sorted(b.multiplicity() for b in branches(y**3 * (y**2 - a * x) ** 2)) == [2, 3]
    saved = loads(dumps(branches(p, rational=True)[0]))
    assert (saved.series(), saved.parametrization()[0]) == (
        expected,
        field("t", base=QQ).gen() ** 2,
    )


def transcendental_forms():
    lazy, exact = LazyPowerSeriesRing(QQ, "x").gen(), QQ[["x"]].gen()
    u, v = LazyPowerSeriesRing(QQ, "x,y").gens()
    w = PolynomialRing(lazy.parent(), "y", sparse=True).gen()
    return [
        v**2 - sin(u) * v - u**3,
        w**2 - w.parent()(sin(lazy)) * w - w.parent()(lazy**3),
        exact.parent()["y"]([-(exact**3), -exact.add_bigoh(12).sin(), 1]),
        SR("y^2 - sin(x)*y - x^3"),
    ]


@pytest.mark.parametrize("form", range(4))
def test_transcendental_coefficients(form):
    t = QQ[["x"]].gen().add_bigoh(20)
    root = (t.sin() ** 2 + 4 * t**3).sqrt()
    p = transcendental_forms()[form]
    for branch, sign in zip(branches(p, "x", "y", prec=8), (1, -1), strict=True):
        (series,) = branch.series()
        assert series.prec() == 8
        assert [series[k] for k in range(8)] == ((t.sin() + sign * root) / 2).padded_list(8)
    assert newton_polygon(p, "x", "y").vertices() == [(0, 3), (1, 1), (2, 0)]


@pytest.mark.parametrize("seed", range(25))
def test_no_unknown_term_changes_what_is_returned(seed):
    random, S = Random(seed), QQ[["x"]]
    known = [random.randint(2, 7) for _ in range(4)]
    exact = [S([random.choice([0, 0, 1, -1]) for _ in range(9)]) for _ in known]
    exact[-1] += 5 * S.gen() ** (seed % 2)
    try:
        found = branches(S["y"]([c.add_bigoh(n) for c, n in zip(exact, known, strict=True)]))
    except ValueError as error:
        assert "cannot separate" in str(error)
        return
    roots = field("x").roots(S["y"](exact), multiplicities=False)
    for series in (series for branch in found for series in branch.series()):
        terms = list(zip(series.exponents(), series.coefficients(), strict=True))
        assert (
            sum(
                [(e, c) for (e,), c in f.truncate(series.prec()).iter_terms()] == terms
                for f in roots
            )
            == 1
        )


@pytest.mark.parametrize("at", [0, 1, oo])
def test_parametrization_to_a_precision(at):
    u, v = branches(y**2 - x, at=at, prec=3)[0].parametrization()
    assert not v**2 - u and v.prec() >= 3
    assert branches(y**2 - x, at=at) == branches(x - y**2, at=at)


def test_refusals():
    t = QQ[["x"]].gen()
    with pytest.raises(ValueError, match="cannot separate"):
        branches(t.parent()["y"]([(t**2).add_bigoh(5), -2 * t, 1]))
    with pytest.raises(ValueError, match="zero polynomial"):
        branches(R.zero())
    with pytest.raises(ValueError, match="two variables"):
        branches(prod(QQ["x,y,z"].gens()))
    with pytest.raises(TypeError, match="type 1/2"):
        branches(y - x, at=0.5)


def test_real_branches_lie_on_the_curve():
    p = y**2 - x**2 - x**3
    arcs = [part for part in plot_branches(p, radius=0.1, prec=8) if type(part).__name__ == "Line"]
    assert len(arcs) == 4
    assert all(abs(v**2 - u**2 - u**3) < 1e-9 for arc in arcs for u, v in arc)
