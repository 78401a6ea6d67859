"""Our algebraic numbers and growth formulas as floats, as text, and in Sage's asymptotic rings."""

import subprocess
import sys

import pytest
from notation import field, typed
from numeric_checks import C, assert_close, check_number, check_numeric_case, latex_as_text
from sage.all import (
    AA,
    CIF,
    QQ,
    RBF,
    RIF,
    SR,
    AsymptoticRing,
    QQbar,
    dumps,
    latex,
    loads,
    pi,
    polygen,
    sqrt,
)

n = SR.symbol("n")


@pytest.fixture
def K():
    return field("x", base=QQ)


@pytest.mark.parametrize("seed", [*range(7), 95])
def test_numbers_formulas_and_graphs_are_read_back(seed):
    check_numeric_case(seed)


def small_value(K):
    return typed(K, "(K.polynomial_root('T = x + T^2', x)^30).value_at(1/10)")


def test_a_small_value_after_arithmetic(K):
    value, expected = small_value(K), ((1 - C(QQ("3/5")).sqrt()) / 2) ** 30
    check_number(value, expected)
    product = value * AA(2).sqrt()
    assert product.minpoly().degree() == 4
    check_number(product, expected * C(2).sqrt())


def test_a_small_coefficient_over_two_fields():
    f = typed(field("x"), "1/(1 - (QQbar(3).sqrt() - QQbar(2).sqrt())*x)")
    check_number(f[90], (C(3).sqrt() - C(2).sqrt()) ** 90)


def test_a_real_number_in_a_complex_field_stays_real():
    zeta = QQbar.zeta(7)
    value = typed(field("x"), "1/(1 - a*x) + 1/(1 - x/a)", a=zeta)[2]
    assert (3 * value).interval(CIF).imag().is_zero()
    assert_close((3 * value).n(), 6 * (4 * C.pi() / 7).cos(), 50)


def test_the_numbers_of_sage_are_left_alone():
    root = AA.polynomial_root(polygen(QQ) ** 2 - 1009, RIF(31, 32))
    root.exactify()
    assert repr((root - 32) ** 40).startswith("0.?e")


def test_a_saved_number_opens_without_the_package(K, tmp_path):
    (tmp_path / "number").write_bytes(dumps(small_value(K)))
    script = (
        "import sys; from sage.all import loads; value = loads(open(sys.argv[1], 'rb').read());"
        "print(value.minpoly().degree(), 'sage_puiseux' in sys.modules)"
    )
    command = [sys.executable, "-c", script, tmp_path / "number"]
    assert subprocess.run(command, capture_output=True, text=True, check=True).stdout == "2 False\n"


def test_a_large_constant_beside_a_parameter():
    f = field("x", base=field("a", base=QQ))("10^30/(1 - a*x)")
    assert f.subs(a=2).value_at(1) == -(10**30)


def test_a_formula_for_small_coefficients(K):
    f = typed(K, "1/(2 - x + sqrt(1 + x/7))")
    formula = f.coefficient_asymptotics()
    assert_close(formula(100).n(), C(f[100]), 50)
    assert_close(SR(formula).subs(n=100).n(), C(f[100]), 44)


def test_constants_whose_radicals_cancel(K):
    """The residue at the pole (sqrt(5) - 1)/2 has its 40th power."""
    constant = typed(K, "x^40/(1 - x - x^2)").coefficient_asymptotics().terms()[0][0]
    assert_close(constant.n(), ((C(5).sqrt() - 1) / 2) ** 39 / C(5).sqrt(), 48)


def test_terms_that_cancel_over_different_gamma_values(K):
    formula = typed(K, "1/sqrt(1 - x) - 56418958/10^9/(1 - x)").coefficient_asymptotics(1)
    expected = 1 / (100 * C.pi()).sqrt() - QQ(56418958) / 10**9
    assert_close(formula(100).n(), expected, 51)
    assert (formula(100).simplify() - 1 / (10 * sqrt(pi))).expand() == -QQ(56418958) / 10**9


@pytest.mark.parametrize("text", ["1/sqrt(1 + x + x^2 + 3*x^5)", "x/sqrt(1 - x^2 - 3*x^14)"])
@pytest.mark.parametrize("index", [61, 1001])
def test_bases_in_large_fields(K, text, index):
    f = typed(K, text)
    formula = f.coefficient_asymptotics(2)
    expected = sum(C(c.n(600)) * C(b) ** index * C(index) ** e for c, b, e in formula.terms())
    assert abs(expected / f[index] - 1) < 2 / index
    values = [formula(index), SR(formula).subs(n=index), formula(n + 1).subs(n=index - 1)]
    for value in [*values, loads(dumps(SR(formula))).subs(n=index)]:
        assert_close((2 * value).n(), 2 * expected, 50)
    assert RBF(formula(index)).overlaps(RBF(expected.real()))
    assert_close(formula(n).subs(n=float(index)), expected, 50)


def test_a_held_formula_is_a_function_of_n(K):
    formula = typed(
        K, "K.polynomial_root(x - z + z^2 + 2*x*z^3 - x^2*z + z^4, x)"
    ).coefficient_asymptotics(1)
    [(c, base, exponent)] = formula.terms()
    at = C(QQ("21/2"))
    expected = C(c.n(600)) * C(base) ** at * at**exponent
    assert_close(formula(n).subs(n=QQ("21/2")).n(), expected, 50)
    assert_close(
        formula(n).diff(n).subs(n=10.5).n(), expected * (C(base).log() + exponent / at), 44
    )
    with pytest.raises(ValueError, match="no value at 0"):
        formula(n).subs(n=0)
    assert "growth" in repr(formula(n).subs(n=SR("NaN")))


def test_an_estimate_that_is_exactly_zero(K):
    periodic = typed(K, "x/sqrt(1 - x^2 - 3*x^14)").coefficient_asymptotics(1)
    assert SR(periodic).subs(n=60).is_trivial_zero()
    f = typed(K, "1/sqrt(1 - x - 3*x^7) + 1/sqrt(1 + x + 3*x^7) + x")
    assert f[101] == 0 and f.coefficient_asymptotics(2)(101).is_trivial_zero()


def test_a_quasi_polynomial_gives_the_coefficient(K):
    f = typed(K, "1/((1 - x)*(1 - x^5)*(1 - x^17))")
    assert f.coefficient_asymptotics(3)(1000).pyobject() == f[1000]


@pytest.mark.parametrize(
    ("text", "beginning"),
    [
        ("3/(1 - 2*x)", r"3 \cdot 2^n"),
        ("1/(1 - x - x^3)", r"0.611491991950813? \cdot 1.465571231876768?^n"),
        ("10^20/(1 - x - x^3)", r"6.114919919508125? \times 10^{19} \cdot 1.46"),
        ("1/(1 - 10^20*x - x^3)", r"1.000000000000000? \left(1.0000000000000001? \times 10^{20}"),
    ],
)
def test_latex_keeps_numbers_apart(K, text, beginning):
    assert str(latex(typed(K, text).coefficient_asymptotics(1))).startswith(beginning)


def test_the_reader_of_latex_sees_the_fault():
    assert latex_as_text("3 2^n") == "32^n"


def test_the_asymptotic_expansion_is_that_of_sage(K):
    from sage.all import asymptotic_expansions

    formula = typed(K, "1/sqrt(1 - 4*x)").coefficient_asymptotics(3)
    ours = formula.asymptotic_expansion()
    theirs = asymptotic_expansions.SingularityAnalysis("n", QQ("1/4"), QQ("1/2"), precision=3)
    ring = AsymptoticRing("QQ^n * n^QQ", SR)
    assert ours.has_same_summands(ring(theirs)) and ring(formula).has_same_summands(ours)
    assert repr(ring(formula).O()) == "O(4^n*n^(-1/2))"
    assert repr(AsymptoticRing("QQ^m * m^QQ", SR)(formula).O()) == "O(4^m*m^(-1/2))"


@pytest.mark.parametrize(
    "text",
    [
        "1/(1 - x)^3",
        "1/(1 + x - x^2)",
        "1/sqrt(1 - 4*x^2)",
        "x/sqrt(1 - 2*x^3)",
        "1/sqrt(1 - 2*x + 5*x^2)",
    ],
)
def test_asymptotic_expansions_with_other_bases(K, text):
    f = typed(K, text)
    expansion = f.coefficient_asymptotics(2).asymptotic_expansion()
    assert abs(SR(expansion.exact_part().subs(n=SR(100))).n() / f[100] - 1) < 0.001
    assert sum(not summand.is_exact() for summand in expansion.summands) == 1


@pytest.mark.parametrize(
    ("text", "group", "coefficients"),
    [
        ("1/sqrt(1 - 4*x)", "n^QQ", SR),
        ("1/sqrt(1 - 4*x)", "QQ^n * n^ZZ", SR),
        ("1/sqrt(1 - 4*x)", "QQ^n * n^QQ", QQ),
        ("1/(1 - x - x^2)", "QQ^n * n^QQ", SR),
        ("1/(1 + x^2)", "QQ^n * n^QQ", SR),
        ("1/(1 - x)", "m^QQ * n^QQ", SR),
    ],
)
def test_rings_that_cannot_hold_a_formula(K, text, group, coefficients):
    with pytest.raises(ValueError, match="asymptotic_expansion"):
        AsymptoticRing(group, coefficients)(typed(K, text).coefficient_asymptotics())
