"""What is printed is read back, and compared with the value."""

import pytest
from notation import field, typed
from printed_checks import KINDS, NUMBERS, check_exactly, check_printed_case
from sage.all import AA, QQ, QQbar, QuadraticField, latex


@pytest.mark.parametrize("seed", range(len(KINDS) * len(NUMBERS)))
def test_random_series_over_every_base(seed):
    check_printed_case(seed)


@pytest.mark.parametrize(
    ("numbers", "text", "printed"),
    [
        (AA, "K.roots(z^2 - z + a + x)[0][0][0]", "1/2 + 1/2*sqrt(-4*a + 1)"),
        (AA, "((a - 1 + x)^(1/3))[0]", "-(-a + 1)^(1/3)"),
        (QQ, "sqrt(1 + a + x)[0]", "sqrt(a + 1)"),
        (QQ, "sqrt(1 + a/2 + x)[0]", "sqrt(1/2*a + 1)"),
        (QQ, "((a - 8 + x)^(1/3))[1]", "1/(3*(-a + 8)^(2/3))"),
        (
            QQ,
            "K(SR('sqrt(1 + I*a + x) + sqrt(1 - I*a + x)'))[0]",
            "r (where r = 2 + ... solves r^4 - 4*r^2 - 4*a^2 = 0)",
        ),
        (
            QuadraticField(2, "r"),
            "K.roots(z^3 - z + K.base_ring().base_ring().gen()*a + x)[1][0][0]",
            "rr (where rr = 1 + ... solves rr^3 - rr + r*a = 0)",
        ),
    ],
)
def test_formulas_have_only_numbers_of_the_base(numbers, text, printed):
    K = field("x", base=field("a", base=numbers))
    c = typed(K, text, a=K("a"))
    assert repr(c) == printed
    check_exactly(printed, c)


def test_the_second_root_has_an_index_in_latex():
    K = field("x", base=field("a", base=QQbar))
    f = typed(K, "sum(r[0]*x^i for i, (r, _) in enumerate(K.roots('z^3 - z + a')))")
    assert str(latex(f)).startswith(r"r + r_{2} x + r_{3} x^{2}\text{ where }")


def test_a_legend_ends_before_the_next_term_of_a_series_of_sage():
    K = field("x", base=field("a", base=QQ))
    text = repr(typed(K, "K.roots('z^3 - z + a + x')[0][0] + O(x)"))
    assert text == "r (where r = -1 + ... solves r^3 - r + a = 0) + O(x)"


@pytest.mark.parametrize(
    ("text", "printed"),
    [
        ("c.derivative(a)", "-1/(a - b)^2"),
        ("(c^2).integral(b)", "b/(a*(a - b))"),
        ("c.subs(b=-b)", "1/(a + b)"),
        ("c(b^2, b^3)", "-1/(b^2*(b - 1))"),
        ("c.conjugate()", "1/(a - b)"),
        ("c.change_ring(AA)", "1/(a - b)"),
    ],
)
def test_what_comes_from_a_formula_prints_as_one(text, printed):
    base = field("a,b", base=QQ)
    assert repr(typed(base, text, c=field("x", base=base)("1/(a - b)")[0])) == printed


def test_a_power_of_ten_in_latex_is_not_eulers_number():
    f = typed(field("x"), "10^20*sqrt(2)*x")
    assert latex(f) == r"1.4142135623730950? \times 10^{20} x"
