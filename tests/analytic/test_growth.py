"""Singularities and the growth of coefficients, against the coefficients and known formulas."""

import pytest
from growth_checks import C, check_growth, check_random_case
from notation import field, typed
from sage.all import AA, QQ, SR, QQbar, dumps, gamma, infinity, latex, loads, pi, sqrt

from sage_puiseux import PuiseuxSeriesField, SizeLimitError

CATALAN = "K.polynomial_root(1 + x*z^2 - z, 1)"
SUPERTREES = f"(1 - sqrt(1 - 8*x^2*{CATALAN}))/2"
FORESTS = "K.polynomial_root(z^3 + (x^2 - x - 3)*z^2 + (x + 3)*z - 1, 1 + x + 2*x^2)"


@pytest.fixture
def K():
    return field("x")


def test_catalan_numbers(K):
    asymptotics = typed(K, CATALAN).coefficient_asymptotics()
    factors = [1, QQ("-9/8"), QQ("145/128")]
    assert asymptotics.terms() == [(c / sqrt(pi), 4, QQ("-3/2") - k) for k, c in enumerate(factors)]
    n = SR.symbol("n")
    assert (SR(asymptotics) - asymptotics(n)).is_trivial_zero()
    assert SR(asymptotics).subs(n=100) == asymptotics(100)
    assert latex(asymptotics).startswith(r"\frac{4^n}{\sqrt{\pi} n^{3/2}}")


def test_supertrees(K):
    f = typed(K, SUPERTREES)
    assert f[2:6] == [2, 2, 8, 18] and f.radius_of_convergence() == QQ("1/4")
    assert f.coefficient_asymptotics().terms()[0] == (1 / (8 * gamma(QQ("3/4"))), 4, QQ("-5/4"))
    check_growth(f, 5)


def test_non_crossing_forests(K):
    f = typed(K, FORESTS)
    radius = f.radius_of_convergence()
    assert radius.parent() is AA and abs(radius - QQ("1215851068721183") / 10**16) < 10**-16
    assert f.coefficient_asymptotics().terms()[0][1:] == (1 / radius, QQ("-3/2"))
    check_growth(f, 5)


@pytest.mark.parametrize(
    ("text", "points"),
    [
        pytest.param("sqrt(1 + sqrt(4 - 3*x))", "[4/3]", id="a branch point on another sheet"),
        pytest.param("sqrt(1 - sqrt(4 - 3*x))", "[1]", id="the same on this sheet"),
        pytest.param("(1 - 4*x)*sqrt(1 - x)", "[1]", id="sheets that cross"),
        pytest.param("(1 - 4*x)^2*(1 - x)^(1/3) + x", "[1]", id="three sheets that touch"),
        pytest.param("1/(1 + 2*sqrt(1 - x))", "[1]", id="a pole on another sheet"),
        pytest.param("1/(1 - 2*sqrt(1 - x))", "[3/4]", id="a pole on this sheet"),
        pytest.param("sqrt(1 - 4*x^2)", "[1/2, -1/2]", id="periodic"),
        pytest.param("(1 - x^4)^(1/3)", "[1, I, -I, -1]", id="period four"),
        pytest.param("x^7/sqrt(1 + x^3)", "[(-1)^(1/3), (-1)^(-1/3), -1]", id="with an offset"),
        pytest.param("sqrt(1 - x^2) + x^31", "[1, -1]", id="periodic only at first"),
        pytest.param("sqrt(1 - x^4) + x^62", "[1, I, -I, -1]", id="with a shorter period"),
        pytest.param("x^(1/2)/(1 - 4*x^2)", "[1/2, -1/2]", id="periodic and fractional"),
        pytest.param("1/sqrt(5 - 6*x + 5*x^2)", "[(3 + 4*I)/5, (3 - 4*I)/5]", id="not periodic"),
        pytest.param(
            "sqrt(5 - 6*x + 5*x^2) + (1 + x)^(-1/3)",
            "[(3 + 4*I)/5, (3 - 4*I)/5, -1]",
            id="two polynomials with one modulus",
        ),
        pytest.param("sqrt(1 - x) + 1/(1 - x)", "[1]", id="a pole at a branch point"),
        pytest.param("sqrt(1 - x) + 1/(1 + x)^2", "[1, -1]", id="a pole and a branch point"),
        pytest.param("sqrt(1 - 2*sqrt(x))", "[1/4]", id="half exponents"),
        pytest.param("sqrt(1 + 2*sqrt(x))", "[1/4]", id="singular for the other square root"),
        pytest.param("x^(-2/3)*sqrt(1 - 2*x)", "[1/2]", id="a fractional pole at 0"),
        pytest.param("sqrt(1 - sqrt(2)*x)/(2 - I*x)", "[1/sqrt(2)]", id="algebraic coefficients"),
        pytest.param("sqrt(1 - (1 + I)*x)", "[(1 - I)/2]", id="not the conjugate point"),
        pytest.param("x/(1 - x - x^2)", "[(sqrt(5) - 1)/2]", id="rational"),
    ],
)
def test_dominant_singularities(K, text, points):
    f, expected = typed(K, text), [QQbar(a) for a in typed(K, points)]
    assert f.dominant_singularities() == expected
    assert f.radius_of_convergence() == abs(expected[0])
    check_growth(f)
    asymptotics = f.coefficient_asymptotics(2)
    for n in range(20, 24):
        total = sum(C(c) * C(base) ** n * C(n) ** e for c, base, e in asymptotics.terms())
        assert abs(total - C(asymptotics(n))) < 1e-40


@pytest.mark.parametrize("side", [1, -1, QQbar.gen()])
@pytest.mark.parametrize("sign", [1, -1])
def test_moduli_that_nearly_agree(K, side, sign):
    slope = side * (1 + sign * QQ(10) ** -40)
    f = typed(K, "sqrt(1 - x) + 1/(1 - a*x)", a=slope)
    assert f.dominant_singularities() == [1 / slope if sign > 0 else 1]
    assert f.coefficient_asymptotics().terms()[0][2] == (0 if sign > 0 else QQ("-3/2"))


def test_close_sheets_near_close_singularities(K):
    f = typed(K, "sqrt(1 - x) + 1/sqrt(1 - (1 - 10^-20)*x)")
    assert f.dominant_singularities() == [1]


@pytest.mark.parametrize("text", ["K(0)", "K(3)", "x^2 + 1/x", "sqrt(x)", "sqrt(1 + x)^2"])
def test_finite_series(K, text):
    f = typed(K, text)
    asymptotics = f.coefficient_asymptotics()
    assert f.radius_of_convergence() == infinity and f.dominant_singularities() == []
    assert (asymptotics.terms(), asymptotics(7), repr(asymptotics)) == ([], 0, "0")


@pytest.mark.parametrize(
    "equation",
    [
        "x - z + z^2 + 2*x*z^3 - x^2*z + z^4",
        "x - z - z^2 + x*z^2 + x^2*z^3 - 2*x^2",
        "x - z + x^2*z^2 + 3*x*z^3 + (x + x^3)*z^2",
    ],
)
def test_singularities_in_large_fields(K, equation):
    """There the square root in the local expansion is kept out of the number field."""
    f = typed(K, f"K.polynomial_root({equation}, x)")
    assert f.dominant_singularities()[0].degree() >= 5
    check_growth(f, 3)
    constant, base, exponent = f.coefficient_asymptotics().terms()[0]
    local = f.expansion_at(1 / base)[QQ("1/2")]
    assert exponent == QQ("-3/2") and abs(C(constant * 2 * sqrt(pi)) + C(local)) < 1e-50


@pytest.mark.parametrize("seed", range(12))
def test_random_roots_and_radicals(seed):
    check_random_case(seed)


@pytest.mark.parametrize("precision", [QQ("1/2"), 1, QQ("7/4"), 4])
def test_the_precision_counts_from_the_top_exponent(K, precision):
    terms = typed(K, SUPERTREES).coefficient_asymptotics(precision).terms()
    steps = [QQ(k) / 2 for k in range(10) if k < 2 * precision]
    assert [exponent for _, _, exponent in terms] == [QQ("-5/4") - k for k in steps]


@pytest.mark.parametrize(
    "text",
    [
        "K.roots((2*x^2 + 2)*z^4 + x^2*z^3 - x^2*z^2 - 3*x^3)[-1][0]",
        "K.polynomial_root(I*x - z + z^2 + 2*I*x*z^3 + x^2*z + z^4, I*x)",
    ],
)
def test_terms_that_cancel_in_large_fields(K, text):
    asymptotics = typed(K, text).coefficient_asymptotics(1)
    for n in range(100, 104):
        parts = [C(c) * C(base) ** n * C(n) ** e for c, base, e in asymptotics.terms()]
        assert abs(sum(parts) - asymptotics(n).n(200)) < 1e-40 * abs(parts[0])


def test_a_long_period(K):
    f = typed(K, "sqrt(1 - 4*x^1000000)")
    assert repr(f.coefficient_asymptotics(1)).endswith("n = 0 mod 1000000, and 0 otherwise")
    assert abs(f.coefficient_asymptotics()(10**8) / f[10**8] - 1).n() < 1e-6


def test_a_real_series_has_real_estimates(K):
    value = typed(K, "1/sqrt(1 - x + 2*x^2)").coefficient_asymptotics()(50)
    assert value.n().parent() is QQ(1).n().parent()


def test_saving(K):
    asymptotics = typed(K, FORESTS).coefficient_asymptotics(2)
    copy = loads(dumps(asymptotics))
    assert copy == asymptotics != typed(K, FORESTS).coefficient_asymptotics(3)
    assert (hash(copy), repr(copy)) == (hash(asymptotics), repr(asymptotics))


@pytest.mark.parametrize(
    ("text", "error", "message"),
    [
        ("sqrt(1 - x).coefficient_asymptotics(0)", ValueError, "positive"),
        ("sqrt(1 - x).coefficient_asymptotics(1.5)", TypeError, "precision"),
        ("sqrt(1 - x).coefficient_asymptotics(10^9)", SizeLimitError, "max_degree"),
        ("sqrt(1 - x).coefficient_asymptotics()(0)", ValueError, "index"),
        ("sqrt(1 - x^1000000 + x).radius_of_convergence()", SizeLimitError, "max_"),
        ("sqrt(1 + sum(field('x,y').gens())).radius_of_convergence()", ValueError, "one variable"),
        ("sqrt(1 + field('x', '(1,)').gen()).dominant_singularities()", ValueError, "small"),
        ("field('t', base=K)('1/(1 - x*t)').radius_of_convergence()", NotImplementedError, "subs"),
    ],
)
def test_refusals(K, text, error, message):
    with pytest.raises(error, match=message):
        typed(K, text, field=field)


@pytest.mark.parametrize("base", [field("a"), QQ["a"].fraction_field()])
def test_parameters_with_values(base):
    f = field("x", base=base)("sqrt(1 - a*x)").subs(a=4)
    assert f.radius_of_convergence() == QQ("1/4") and f.value_at(-2) == 3
    assert f.coefficient_asymptotics(1).terms() == [(-1 / (2 * sqrt(pi)), 4, QQ("-3/2"))]
    assert f.expansion_at(QQ("1/4")) == field("t").gen().sqrt() and len(f.plot()) == 1


def test_a_limit_leaves_the_series_usable(K):
    f = typed(K, "sqrt(1 - 7*x - x^9)")
    PuiseuxSeriesField.options.max_degree = 4
    with pytest.raises(SizeLimitError):
        f.radius_of_convergence()
    PuiseuxSeriesField.options._reset()
    assert (1 - 7 * (r := f.radius_of_convergence()) - r**9) == 0
