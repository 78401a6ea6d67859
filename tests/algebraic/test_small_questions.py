"""Questions that are small, though the plain way to their answer is long."""

import pytest
from notation import field, typed
from sage.all import QQ, QQbar, gcd, prod


def test_roots_in_unrelated_fields():
    K = field("x")
    roots = a, b, c, d, e, f = typed(K, "K.roots(z^6 - z - 1 + x, multiplicities=False)")
    assert a + b != c + d and a * b != c * d and a * b + c != d * e + f
    assert a + b + c + d + K.gen() ** 9 != -e - f == a + b + c + d
    assert (a + b < c + d) == (a[0] + b[0] < c[0] + d[0]) and (a * b - c * d).valuation() == 0
    assert prod(roots) == K.gen() - 1


@pytest.mark.parametrize(
    "base", ["2 + x", "1 + x + y", "x + y", "(x - 3)/(1 - y)", "1 + sqrt(1 + x)"]
)
@pytest.mark.parametrize(("p", "q"), [(5, 7), (11, 13), (6, 10), (4, 8)])
def test_radicals_of_one_base(K, base, p, q):
    f, r, s = typed(K, base), QQ(1) / p, QQ(1) / q
    assert f**r * f**s == f ** (r + s) != f**r * f ** (2 * s)
    assert f**r / f**s == f ** (r - s)
    assert (f**r) ** s == f ** (r * s)


def test_radicals_of_one_base_in_sums(K):
    assert typed(
        K, "(f^(1/4) + f^(1/6))^2 == f^(1/2) + 2*f^(5/12) + f^(1/3)", f=typed(K, "1 + x + y")
    )
    f = typed(K, "(1 + x)^(1/4) + (1 + x)^(1/6)")
    p = f.minimal_polynomial()
    assert p.degree(p.parent().gens()[-1]) == 12
    assert p(*K.gens(), f.truncate(6)).valuation() >= 6


@pytest.mark.parametrize(
    ("text", "beginning"),
    [
        ("sqrt(u + y^1000) - sqrt(u)", "y^1000/2 - x*y^1000/4"),
        ("1 + sqrt(u + y^600) - sqrt(u)", "1 + y^600/2 - x*y^600/4"),
        ("1/(sqrt(u + y^600) - sqrt(u))", "2/y^600 + x/y^600"),
        ("sqrt(u + y^1000)/sqrt(u)", "1 + y^1000/2 - x*y^1000/2"),
        ("(u + y^1000)^(1/3) - u^(1/3)", "y^1000/3 - 2*x*y^1000/9"),
        ("sqrt(u + x^900) - sqrt(u) + sqrt(1 - x + y^900) - sqrt(1 - x)", "x^900/2 + y^900/2"),
        ("sqrt(3 + sqrt(u + y^500)) - sqrt(3 + sqrt(u))", "y^500/8"),
        (
            "K.roots(z^3 - z + x + y + y^500)[2][0] - K.roots(z^3 - z + x + y)[2][0]",
            "y^500 + 3*x^2*y^500",
        ),
        ("sqrt(1 + x + x^(10^8)) - sqrt(1 + x)", "x^(10^8)/2 - x^(10^8 + 1)/4"),
        ("(1 + x)/(1 + x + x^(10^8))", "1 - x^(10^8) + x^(10^8 + 1)"),
        ("sqrt(1 + x + x^(10^8))", "1 + x/2"),
        ("K.roots(z^3 - z + x + x^(10^8))[2][0]", "x + x^3"),
        ("(1 - (3*x)^(10^6))/(1 - 2*x)", "1 + 2*x"),
    ],
)
def test_far_terms(K, text, beginning):
    expected = list(typed(K, beginning).iter_terms())
    assert typed(K, text, u=typed(K, "1 + x + y")).terms(len(expected)) == expected


def test_far_coefficients_of_a_difference(K):
    f = typed(K, "sqrt(1 + 2*x + y + y^1000) - sqrt(1 + 2*x + y)")
    assert f[1, 1000] == QQ("-1/2")
    assert f.truncate(1002) == typed(K, "y^1000*(2 - 2*x - y)/4")


@pytest.mark.parametrize(
    "roots",
    [
        "[f, f + y^700]",
        "[f, f + y^700*sqrt(1 - x)]",
        "[-1, f, f + y^700]",
        "[f - x^500, f, f + y^700]",
        "[f - I*y^700*sqrt(2 + x), f + I*y^700*sqrt(2 + x)]",
    ],
)
def test_roots_that_part_late(K, roots):
    expected = typed(K, roots, f=typed(K, "sqrt(1 + x + y)"))
    found = typed(K, "K.roots(prod(z - r for r in given), multiplicities=False)", given=expected)
    assert [[r == e for e in expected].index(True) for r in found] == list(range(len(expected)))
    assert (found[-1] - found[-2]).terms(2) == (expected[-1] - expected[-2]).terms(2)


def test_a_high_derivative():
    K = field("x", base=QQ)
    f = typed(K, "K.roots(z^3 - z + x)[2][0].derivative(16)")
    p = f.minimal_polynomial()
    assert p.degree(p.parent().gen(1)) == 3
    assert p(K.gen(), f.truncate(30)).valuation() >= 30


@pytest.mark.parametrize(("count", "exponent", "terms"), [(21, 3, 1771), (40, 2, 820)])
def test_a_power_of_a_sparse_series(K, count, exponent, terms):
    f = typed(K, "sum(x^(i^2)*y^(i^3) for i in range(n))", n=count)
    assert f**exponent == prod([f] * exponent)
    assert len((f**exponent).terms(10**4)) == terms


def test_dividing_by_a_divided_difference(K):
    def h(u):
        return (1 + (1 + u).sqrt()).sqrt()

    x, y = K.gens()
    f = (x - y) / (h(x) - h(y))
    assert f.is_power_series() and not ((x + y) / (h(x) - h(y))).is_power_series()
    assert (((1 + x).sqrt() - (1 + y).sqrt()) / (h(x) - h(y))).is_power_series()
    assert not ((x - y) ** 2 / (h(x) - h(y)) / (h(x) - h(2 * y))).is_power_series()
    assert f.power_series(3) * ((h(x) - h(y)) / (x - y)).power_series(3) == 1


def test_a_differential_equation_with_irrational_coefficients(K):
    f = typed(K, "K.roots(x*z^3 + s*y*z^2 + s*x*z - 2)[0][0]", s=QQbar(2).sqrt())
    equation = f.differential_equation("x")
    assert [c.degree() for c in equation] == [4, 5, 6, 7]
    assert sum(K(c) * f.derivative("x", k) for k, c in enumerate(equation)) == 0


@pytest.mark.parametrize(
    "text",
    [
        "(1 + sqrt(2)*x)/(1 - sqrt(3)*y*x)",
        "sqrt(2)*x^2 + sqrt(3)*y",
        "1 - sqrt(1 - sqrt(2)*x)",
        "sqrt(2)*x",
    ],
)
def test_differential_equations_over_number_fields_are_reduced(K, text):
    f = typed(K, text)
    equation = f.differential_equation("x")
    assert sum(K(c) * f.derivative("x", k) for k, c in enumerate(equation)) == 0
    assert gcd(equation).is_constant()
