"""Terms and supports of expressions in many roots, whose annihilators are out of reach."""

from itertools import islice
from random import Random

import pytest
from notation import field, typed
from sage.all import QQ, Polyhedron, PolynomialRing, binomial, prod
from samples import NAMES, random_field, random_polynomial, random_series, sample

from sage_puiseux._algebraic import nodes, normal_form

EIGHT = "sum(sqrt(1 + k*x + y) for k in range(1, 9))"
CUBIC = "K.roots(z^3 - z + x + y*z^2)[-1][0]"
QUADRANT = [(1, 0), (0, 1)]
TILTED = [(1, 0), (-1, 1)]


@pytest.mark.parametrize(
    ("inner", "text", "vertices", "rays"),
    [
        (EIGHT, "g", [(0, 0)], QUADRANT),
        (EIGHT, "g/(x - y)", [(-1, 0)], TILTED),
        (EIGHT, "(g - g(y, y))/(x - y)", [(0, 0)], QUADRANT),
        ("0", "sum((-1)^k * sqrt(x + y + k*x^2 + y^3) for k in range(8))", [("3/2", 0)], TILTED),
        ("0", "1/sum(sqrt(1 + k*x + y) for k in range(1, 6))", [(0, 0)], QUADRANT),
        (CUBIC, "(g - g(y, y))/(x - y)", [(0, 0)], QUADRANT),
        (CUBIC, "(g - g(y, y) + x^30)/(x - y)", [(0, 0)], TILTED),
        (CUBIC, "(g - g(y, y))/(x - y)^2", [(-1, 0)], TILTED),
        (CUBIC, "(g - g(y, y) - (x - y)*g.derivative(x)(y, y))/(x - y)^2", QUADRANT, QUADRANT),
        (CUBIC, "(g(sqrt(x), y) - g(sqrt(y), y))/(sqrt(x) - sqrt(y))", [(0, 0)], QUADRANT),
        (CUBIC, "(g(sqrt(x), y) - g(sqrt(y), y))/(sqrt(x) + sqrt(y))", [(0, 0)], TILTED),
        (CUBIC, "(g(sqrt(x), y) - g(sqrt(y), y))/(x - y)", [("-1/2", 0)], TILTED),
    ],
)
def test_hulls(K, inner, text, vertices, rays):
    f = typed(K, text, g=typed(K, inner))
    hull = f.newton_polyhedron()
    assert hull == Polyhedron([list(map(QQ, vertex)) for vertex in vertices], rays)
    assert all(hull.contains(exponent) for exponent, _ in f.terms(12))
    assert not f.is_rational() and not f.is_puiseux_polynomial()


def test_a_finite_series_hidden_among_many_roots(K):
    zero = "sum(sqrt(1 + k*x)*sqrt(1 + k*y) - sqrt((1 + k*x)*(1 + k*y)) for k in range(1, 4))"
    assert typed(K, f"{zero} + x^3 + 1/y").is_puiseux_polynomial()
    assert typed(K, f"{zero.replace('1 + k*x', 'y + k*x')} + x").truncate(2) == K.gen()
    assert typed(K, f"({zero} + x)/(1 - y)").rational_function() == QQ["x,y"].fraction_field()(
        "x/(1 - y)"
    )


def test_ramification_that_the_first_terms_do_not_show(K):
    f = typed(K, "sum(sqrt(x + k*y) for k in range(1, 9)) + (x^3*y*(1 + x))^(1/3)")
    assert f.ramification_indices() == (2, 3)


def test_seven_slices_cancel(K):
    """The seventh difference in k starts with the seventh derivative of the square root."""
    x, y = K.gens()
    f = sum((-1) ** (7 - k) * binomial(7, k) * (x + y + k * x**2).sqrt() for k in range(8))
    first = prod(QQ("1/2") - j for j in range(7)) * x**14 * (x + y) ** QQ("-13/2")
    assert f.terms(8) == first.terms(8)
    assert f.truncate(7) == 0
    with pytest.raises(ValueError, match="infinitely many"):
        f.truncate(8)


@pytest.mark.parametrize("count", [1, 3])
def test_many_terms_of_a_divided_difference(K, count):
    f = typed(K, f"sum(sqrt(1 + k*x) - sqrt(1 + k*y) for k in range(1, {count + 1}))/(x - y)")
    expected = [
        ((n - j, j), binomial(QQ("1/2"), n + 1) * sum(k ** (n + 1) for k in range(1, count + 1)))
        for n in range(30)
        for j in range(n + 1)
    ]
    assert f.terms(len(expected)) == expected


def test_many_terms_of_a_quotient_that_is_a_sum(K):
    terms = islice(typed(K, "(x - y)/(sqrt(1 + x) - sqrt(1 + y))").iter_terms(), 1000)
    assert list(terms) == typed(K, "sqrt(1 + x) + sqrt(1 + y)").terms(1000)


def test_many_terms_of_a_root_that_hides_a_power_series(K):
    f = typed(K, "K.roots(z^3 + (x+y)^2*z + (x+y)^3*x)[-1][0]")
    assert f.terms(300) == typed(K, "(x + y) * K.roots(z^3 + z + x)[-1][0]").terms(300)


def cancelling_series(seed):
    """Return a series in which slices, or the poles of a quotient, may cancel."""
    random, size = Random(seed), 2 + (seed % 7 == 0)
    K = field(NAMES[:size]) if seed % 3 else random_field(random, size, "rows")
    ring, (x, y, *_) = PolynomialRing(QQ, K.variable_names()), K.gens()
    p, q, r = (K(random_polynomial(random, ring, [1] * size, terms)) for terms in (2, 2, 1))
    small, u, v = x * y * r, x.sqrt(), random.choice([y.sqrt(), -y.sqrt(), y, 2 * y])

    def neighbouring_roots():
        equation = sample(seed, size, "rational", False)[1]
        first, second = (K.roots(equation + k * ring(small**2))[0][0] for k in (0, 1))
        return first - second

    return [
        lambda: random_series(random, K) / random_series(random, K),
        lambda: ((p * p + small * q).sqrt() + random.choice([p, -p])) / random.choice([q, q * q]),
        lambda: ((p + q * small).sqrt() - p.sqrt()) / random.choice([1, q, q * p]),
        lambda: (
            ((1 + u + small).sqrt() - (1 + v + small).sqrt())
            / random.choice([u - v, u + v, x - v * v, (u - v) ** 2])
        ),
        neighbouring_roots,
    ][seed % 5]()


@pytest.mark.parametrize("seed", range(30))
def test_the_shortcuts_agree_with_elimination(seed, monkeypatch):
    def facts(eliminate_up_to):
        monkeypatch.setattr(normal_form, "_ELIMINATE_UP_TO_DEGREE", eliminate_up_to)
        monkeypatch.setattr(nodes, "_shared", {})
        f = cancelling_series(seed)
        try:
            beginning = f.truncate(3).terms(20)
        except ValueError:
            beginning = None
        hull = seed % 5 < 4 and f.newton_polyhedron()
        return f.terms(8), beginning, f.is_puiseux_polynomial(), f.is_rational(), hull

    assert facts(0) == facts(1000)
