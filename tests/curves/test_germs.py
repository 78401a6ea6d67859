"""The invariants of curve germs, against Singular and under changes of coordinates."""

from random import Random

import pytest
from notation import polynomial
from sage.all import QQ, Curve, PolynomialRing, QQbar, TermOrder, dumps, loads, matrix, prod, sqrt
from sage.libs.singular.function import get_printlevel, lib, set_printlevel, singular_function

from sage_puiseux import curve_germ

x, y = QQ["x,y"].gens()


def degenerate_germ(random):
    """Return a product of branches that share tangents and first terms."""

    def factor():
        c, d = random.choice([1, -1, 2]), random.choice([1, -2, 3])
        u, v = random.choice([(x, y), (x, y), (y, x), (x, y - x), (x, y - x**2)])
        return random.choice(
            [
                v - c * u ** random.randint(1, 4),
                v**2 - c * u ** random.randint(2, 7),
                v**3 - c * u ** random.randint(4, 5) + d * u**3 * v,
                (v**2 - u**3) ** 2 + c * u ** random.randint(5, 6) * v + d * u**7,
                u,
            ]
        )

    return prod({factor() for _ in range(random.randint(1, 3))}).radical()


def by_singular(p):
    local = PolynomialRing(QQ, "x,y", order=TermOrder("negdegrevlex"))(p)
    level = get_printlevel()
    set_printlevel(-1)
    try:
        lib("sing.lib"), lib("hnoether.lib")
        milnor, delta, found = (
            singular_function(n)(local) for n in ("milnor", "delta", "invariants")
        )
    finally:
        set_printlevel(level)
    *branches, (_, numbers, _) = (
        found if len(found) > 1 and len(found[-1]) == 3 else [found, (0, matrix(1), 0)]
    )
    return milnor, delta, [(tuple(b[0]), tuple(b[1])) for b in branches], numbers


def invariants(germ):
    names = (
        "multiplicity delta milnor_number puiseux_characteristics semigroups intersection_matrix"
    )
    return [getattr(germ, name)() for name in names.split()]


@pytest.mark.parametrize("seed", range(100))
def test_random_germs(seed):
    random = Random(seed)
    p = degenerate_germ(random)
    germ = curve_germ(p)
    milnor, delta, branches, numbers = by_singular(p)
    assert (germ.milnor_number(), germ.delta()) == (milnor, delta)
    ours = zip(germ.puiseux_characteristics(), germ.semigroups(), strict=True)
    assert sorted(zip(ours, map(sorted, germ.intersection_matrix()), strict=True)) == sorted(
        zip(branches, map(sorted, numbers), strict=True)
    )
    u, v = random.choice([(y, x), (x + y, x - y), (2 * x + y, x), (y, 3 * y - x)])
    moved = curve_germ(p(u(x - 1, y + 2), v(x - 1, y + 2)), at=(1, -2))
    assert invariants(moved) == invariants(germ)
    assert len(moved.tangents()) == len(germ.tangents())


def test_the_curve_is_reduced_and_keeps_vertical_components():
    germ = curve_germ(x**3 * (y**2 - x**3) ** 2 * (1 + x + y))
    assert invariants(germ) == [3, 3, 5, [(1,), (2, 3)], [(1,), (2, 3)], matrix([[0, 2], [2, 0]])]
    assert germ.tangents() == [x, y]
    assert invariants(loads(dumps(germ))) == invariants(germ)
    assert curve_germ(x).tangents() == [x] and curve_germ("x").milnor_number() == 0


def test_irrational_points_and_tangents():
    root = QQbar(sqrt(2))
    germ = curve_germ(Curve(y**2 + (x**2 - 2) ** 2), at=(root, 0))
    assert (germ.delta(), len(germ.semigroups())) == (1, 2)
    assert prod(germ.tangents()) == y**2 + 8 * (x - root) ** 2
    assert curve_germ(y**2 - root * x**5).puiseux_characteristics() == [(2, 5)]


def test_parameters_are_general():
    germ = curve_germ(polynomial("x,y,a", "(y^2 - x^3)*(y^2 - a*x^3)*(y - a*x)"))
    assert (
        germ.milnor_number()
        == curve_germ((y**2 - x**3) * (y**2 - 5 * x**3) * (y - x)).milnor_number()
    )
    assert sorted(map(str, germ.tangents())) == ["(-a)*x + y", "y"]


@pytest.mark.parametrize(
    ("p", "at", "error", "message"),
    [
        (y - x - 1, (0, 0), ValueError, "not on the curve"),
        (y - x, 0, TypeError, "is a pair"),
        (0 * x, (0, 0), ValueError, "not zero"),
        (y - x, (x, x), ValueError, "constant entries"),
        (y - x, (0.5, 0.5), (TypeError, ValueError), "exact"),
        (QQ["t"].gen(), (0, 0), ValueError, "two variables"),
    ],
)
def test_bad_input(p, at, error, message):
    with pytest.raises(error, match=message):
        curve_germ(p, at)
