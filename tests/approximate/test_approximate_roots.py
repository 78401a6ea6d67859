"""Approximate roots, against Beck and Schicho's example and a plain reading of their definition."""

from itertools import product
from random import Random

import pytest
from notation import polynomial
from sage.all import QQ, SR, LazyPowerSeriesRing, QQbar, QuadraticField, exp
from samples import random_polynomial

from sage_puiseux import (
    PuiseuxSeriesField,
    approximate_roots,
    expand_root,
    is_quasi_ordinary,
    newton_equation,
    power_series_roots,
)

R = QQ["x1,x2,z"]
x1, x2, z = R.gens()
g = x1 * x2 - x2**2 + x1**3
A = x2 + x1**2 - 2 * x1 * x2 - x2**3
B = -x1 * x2**2 + x2**3 - x1**3 * x2
C = B - x1**2 * x2**2 + x1 * x2**3
P = ((x1 + x2) * z - (x1 + x2) * A + x2**5) * (z**3 + (1 - x1) * g * z + x2 * g**2)
ROOT = C + R(
    "-x1^4*x2 - x1^3*x2^2 + x1^2*x2^3 - x1^5*x2 - x1^4*x2^2 + x1^3*x2^3 - x1^6*x2 - x1^5*x2^2"
    "+ x1^4*x2^3 + x1^2*x2^5 - 2*x1*x2^6 + x2^7 - x1^7*x2 - x1^6*x2^2 + x1^5*x2^3 + 2*x1^4*x2^4"
    "+ 2*x1^3*x2^5 - 8*x1^2*x2^6 + 4*x1*x2^7"
)


@pytest.mark.parametrize(
    ("shift", "orders", "expected"),
    [
        (0, [(1, 0)], "x1*z^4"),
        (0, [(0, 1)], "x1^2*x2*z^2 - x1^2*x2^2*z"),
        (0, [(1, 2)], "-x1^2*x2^2*z - x1^3*x2^4"),
        (0, [(0, 3), (9, 9)], "-x1^3*x2^4"),
        (x2, [(0, 1)], "x1^2*x2*z^2 + x1^2*x2^2*z"),
        (x2 + x1**2, [(0, 1)], "x1^2*x2*z^2 + x1^2*x2^2*z"),
        (x2, [(2, 0)], "x1^2*x2^2*z - x1^4*x2^2"),
        (x2 + x1**2, [(1, 1)], "x1^2*x2^2*z + 2*x1^3*x2^3"),
        (A + x2**3, [(0, 2), (3, 0), (1, 2)], "x1^2*x2^2*z"),
        (A + x2**3, [(0, 3)], "x1^2*x2^2*z + x1^2*x2^5"),
        (A, [(4, 0), (0, 4)], "x1^2*x2^2*z"),
        (A, [(5, 0), (3, 3)], "x1*x2^7"),
        (B, [(2, 2)], "-x1^2*x2^2*z - x1^4*x2^4"),
    ],
)
def test_newton_equations_of_the_paper(shift, orders, expected):
    assert {newton_equation(P(z=z + shift), z, r) for r in orders} == {R(expected)}


@pytest.mark.parametrize(
    ("s", "expected"),
    [
        ((8, 0), [A, -x1 * x2**2 + x2**3]),
        ((4, 4), [A, B]),
        ((1, 7), [A, C]),
        ((0, 8), [C]),
        ((9, 0), [C]),
    ],
)
def test_approximate_roots_of_the_paper(s, expected):
    assert approximate_roots(P, z, s) == expected


def test_the_power_series_root_of_the_paper():
    (root,) = power_series_roots(P, z)
    assert root.truncate(9) == ROOT
    assert R(expand_root(P, z, B, 9).polynomial()) == ROOT
    with pytest.raises(ValueError, match="negative power"):
        expand_root(P, z, A, 9)


def by_definition(p, s, by_monomials):
    """
    Try all coefficients 0 and 1, and keep of each root the terms that Definition 7 compares.
    """

    def grade(exponent):
        return (sum(exponent[:2]), exponent[1] * by_monomials)

    def order(q, r):
        return min(grade((a + k * r[0], b + k * r[1])) for a, b, k in q.exponents())

    level = grade(s) if by_monomials else (s, 0)
    exponents, classes = [(d - b, b) for d in range(3) for b in range(d + 1)], set()
    for values in product([0, 1], repeat=len(exponents)):
        a = R({(*e, 0): c for e, c in zip(exponents, values, strict=True)})
        if not p(z=a) or order(p(z=a), (0, 0)) >= level:

            def counts(r, a=a):
                earlier = R({e: c for e, c in a.dict().items() if grade(e) < grade(r)})
                return order(p(z=z + earlier), r) < level

            classes.add(R({e: c for e, c in a.dict().items() if counts(e)}))
    return classes


@pytest.mark.parametrize("seed", range(20))
@pytest.mark.parametrize("by_monomials", [False, True])
def test_against_the_definition(seed, by_monomials):
    random = Random(seed)
    small = [x1, x2, x1**2, x1 * x2, x2**2, R.one()]
    p = R.prod(
        z - sum(random.sample(small, random.randint(0, 2))) for _ in range(random.randint(1, 3))
    )
    p = p * random.choice([1, x1, x1 + x2]) + x2 * random_polynomial(random, R, [2, 2, 1], 2)
    degree = random.randint(1, 4)
    s = (lambda b: (degree - b, b))(random.randint(0, degree)) if by_monomials else degree
    found = approximate_roots(p, z, s)
    assert len(set(found)) == len(found)
    assert {a for a in found if a.degree() < 3 and set(a.coefficients()) <= {1}} == by_definition(
        p, s, by_monomials
    )
    for a in found:
        lowest = min(((i + j, j) for i, j, _ in p(z=a).exponents()), default=(degree + 1, 0))
        assert lowest >= (degree, s[1] if by_monomials else 0)


@pytest.mark.parametrize("slope", ["1", "x + y + t"])
@pytest.mark.parametrize("s", [20, (0, 0, 19)])
def test_three_variables_to_degree_twenty(slope, s):
    p = polynomial("x,y,t,z", f"({slope})*(z - x - y - t*z - x*z^2 - z^3)")
    (a,) = [a for a in approximate_roots(p, "z", s) if not a.constant_coefficient()]
    K = PuiseuxSeriesField(QQ, "x,y,t")
    degree = 20 - (slope != "1")
    root = K.polynomial_root(p, "x").truncate(degree)
    assert (root - a).valuation() >= degree - (s != 20)


def test_roots_lie_over_the_field_of_the_polynomial():
    p = z**2 - 2 * (x1 + x2) ** 2
    assert approximate_roots(p, z, 5) == []
    assert len(approximate_roots(p.change_ring(QuadraticField(2)), z, 5)) == 2
    assert len(approximate_roots(p.change_ring(QQbar), z, (5, 0))) == 2


def test_power_series_roots_are_decided():
    p = z**2 - (x1 + x2) ** 2 * (1 + x2)
    assert [f**2 for f in power_series_roots(p, z)] == [z**2 - p] * 2
    assert power_series_roots(p + x2**60, z) == []
    assert power_series_roots(z * (x1 * z - x2) * (z**2 - x1), z) == [0]


def test_quasi_ordinary():
    p = (z**2 - x1**3 * x2**2) ** 2 - 4 * x1**5 * x2**4 * z - x1**7 * x2**6
    assert is_quasi_ordinary(p, z)
    for root, _ in PuiseuxSeriesField(QQbar, "x1,x2").roots(p):
        assert root.characteristic_exponents() == [(QQ("3/2"), 1), (QQ("7/4"), QQ("3/2"))]
    assert not any(is_quasi_ordinary(q, z) for q in (P, (z - x1) ** 2, x1 * z**2 - 1))


@pytest.mark.parametrize("seed", range(60))
def test_no_unknown_term_changes_the_power_series_roots(seed):
    random, S = Random(seed), QQ[["x"]]
    exact = [S([random.choice([0, 0, 0, 1, -1]) for _ in range(9)]) << k for k in (2, 1)]
    known = [c.add_bigoh(random.randint(2, 7)) for c in exact]
    try:
        found = power_series_roots(S["z"]([*known, 1]))
    except ValueError as error:
        assert "cannot separate" in str(error)
        return
    true = power_series_roots(S["z"]([*exact, 1]), prec=10)
    assert len(found) == len(true)
    assert all(sum(f == g for g in true) == 1 for f in found)


def test_close_roots_of_symbolic_equations():
    assert power_series_roots(SR("z^2 - sin(u)^5*z - u^9"), "z", prec=5) == []
    assert len(power_series_roots(SR("z*(z - sin(u)^5)"), "z", prec=5)) == 2
    assert approximate_roots(SR("z^2 - 2 - sin(x)"), "z", 2) == []
    with pytest.raises(ValueError, match="no power series"):
        approximate_roots(SR("z^2 - sqrt(sin(x))"), "z", 2)


def test_power_series_as_coefficients():
    u, v, w = LazyPowerSeriesRing(QQ, "x1,x2,z").gens()
    lazy = w**2 - (u + v) ** 2 * exp(u)
    expected = ((u + v) * exp(u / 2)).polynomial(5)
    assert approximate_roots(lazy, "z", 7) == [-expected, expected]
    series = expand_root(lazy, "z", x1 + x2, 6)
    assert (R(series.polynomial()), series.prec()) == (expected, 6)
    assert newton_equation(lazy, "z", 1) == z**2 - (x1 + x2) ** 2
    with pytest.raises(ValueError, match="no precision"):
        power_series_roots(lazy, "z")

    S = QQ[["x1,x2"]]
    truncated = S["z"]([-(sum(S.gens()) ** 2).add_bigoh(5), 0, 1])
    assert expand_root(truncated, "z", x1, 9).prec() == 4
    assert not is_quasi_ordinary(truncated, "z")
    with pytest.raises(ValueError, match="cannot separate"):
        approximate_roots(truncated, "z", 6)
    with pytest.raises(ValueError, match="cannot separate"):
        expand_root(S["z"]([S(0).add_bigoh(5), 0, 1]), "z", 0, 3)
