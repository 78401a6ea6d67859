"""Points at which a function has no value, infinite points, and series with one variable left."""

import pytest
from notation import field, typed
from sage.all import QQ


@pytest.mark.parametrize(
    "text",
    [
        "((x - y)/(1 - x - y)).value_at(1/2, 1/2)",
        "((x - y)^2/(1 - x - y)).value_at(0.5, 0.5)",
        "(y/(1 - x - y)).value_at(1, 0)",
        "((1 - 2*x)/(1 - 2*y)).value_at(1/2, 1/2)",
        "sqrt(1 + (x - y)/(1 - x - y)).value_at(1/2, 1/2)",
        "((x - y)/(sqrt(3 - 2*x - 2*y) - 1)).value_at(1/2, 1/2)",
        "((1 - 2*x)/sqrt(1 - x - y)).value_at(1/2, 1/2)",
        "((x - y)*(sqrt(1 + x*(1 - x - y)) + 1)/(1 - x - y)).value_at(1/2, 1/2)",
        "K.system_root(['A = x - y + x*A + y*B', 'B = x - y + y*A + x*B'])[0].value_at(1/2, 1/2)",
        "K.polynomial_root((x - y)*z^2 + (x + y - 1)*z + x - y, x).value_at(1/2, 1/2)",
    ],
)
def test_a_limit_that_depends_on_the_direction_is_no_value(text):
    with pytest.raises(ValueError, match=r"direction|singularity"):
        typed(field("x,y"), text)


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("((x - y)/(1 - x - y)).value_at(1, 1)", "0"),
        ("((x - y)/(1 - x - y)).value_at(y=1, x=2)", "-1/2"),
        ("sqrt(1 - x - y).value_at(1/2, 1/2)", "0"),
        ("((sqrt(1 + x - y) - 1)/(x - y)).value_at(1/2, 1/2)", "1/2"),
        ("((sqrt(1 + x*y) - 1)/y).value_at(1/2, 0)", "1/4"),
        ("((x - y)/(1 + sqrt(1 + x*(1 - x - y)))).value_at(1/2, 1/2)", "0"),
        ("(1 + (x - y)*(sqrt(1 + x*(1 - x - y)) - 1)/(1 - x - y)).value_at(1/2, 1/2)", "1"),
        ("((x - 2*y)/(1 + sqrt(1 + x*(1 - x - y))) + x).value_at(2/3, 1/3)", "2/3"),
        ("K.system_root(['A = x*(1 + B)^2', 'B = y*(1 + A)^2'])[0].value_at(1/4, 1/4)", "1"),
        ("K.system_root(['A = x*(1 + B)^2', 'B = y*(1 + A)^2'])[0].value_at(2/9, 2/9)", "1/2"),
    ],
)
def test_values_in_two_variables(text, expected):
    K = field("x,y")
    assert typed(K, text) == typed(K, expected)


@pytest.mark.parametrize(
    "text", ["f(1/2, 1/2)", "f.subs(x=1/2, y=1/2)", "f.subs(x=1/2)", "(x/y)(0, 0)"]
)
def test_substitution_gives_no_value_there_either(text):
    K = field("x,y")
    with pytest.raises(ValueError, match=r"not defined|negative power"):
        typed(K, text, f=typed(K, "(x - y)/(1 - x - y)"))


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("(x/sqrt(1 + 4*x^2)).value_at(oo)", "1/2"),
        ("(x/sqrt(1 + 4*x^2)).value_at(-SR(oo))", "-1/2"),
        ("(x/(1 - x)).value_at(oo)", "-1"),
        ("(sqrt(x)/sqrt(1 - x)).value_at(-oo)", "I"),
        ("(sqrt(x)/sqrt(1 - x)).value_at(oo, path=[1 + I])", "I"),
        ("(sqrt(x)/sqrt(1 - x)).value_at(oo, path=[1 - I])", "-I"),
        ("sqrt(1 + x).expansion_at(oo)", "sqrt(1 + 1/t)"),
        ("sqrt(1 - x).expansion_at(-oo)", "sqrt(1 + 1/t)"),
        ("sqrt(1 - x).expansion_at(oo, path=[1 + I])", "-I*sqrt(1/t - 1)"),
        ("sqrt(1 - x).expansion_at(x=1)", "sqrt(t)"),
        ("sqrt(1 - x).value_at(x=3/4)", "1/2"),
        ("sqrt(1 - x).value_at({x: 3/4})", "1/2"),
        ("sqrt(1 - x).value_at(SR('x') == 3/4)", "1/2"),
        ("sqrt(1 - x).value_at(K(3/4))", "1/2"),
    ],
)
def test_infinite_and_named_points(text, expected):
    assert typed(field("x", base=QQ), text) == typed(field("t"), expected)


def test_a_large_variable_at_infinity():
    assert typed(field("x", "(1,)"), "(sqrt(x^2 + x) - x).value_at(oo)") == QQ("1/2")


def test_parameters_by_name():
    f = field("x", base=QQ["a"].fraction_field())("sqrt(1 - a*x)")
    assert f.value_at(-1, a=3) == f.value_at(x=-1, a=3) == 2
    assert f.expansion_at(x=QQ("1/4"), a=4) == field("t").gen().sqrt()


@pytest.mark.parametrize(
    ("text", "error", "message"),
    [
        ("sqrt(1 - x).value_at(oo)", ValueError, "singularity of the series, at 1; .* path="),
        ("sqrt(1 + x).value_at(oo)", ValueError, r"pole at \+Infinity; expansion_at\(oo\)"),
        ("sqrt(1 + x).value_at(unsigned_infinity)", ValueError, "oo or -oo"),
        ("sqrt(1 + x).value_at(1, path=[oo])", ValueError, "finite points in a path"),
        ("sqrt(1 + x + y).value_at(oo, 1)", ValueError, "restrict the series to a line"),
        ("sqrt(1 + x + y).value_at(1)", TypeError, "each of x, y"),
        ("sqrt(1 + x + y).value_at(x=1)", TypeError, "each of x, y"),
        ("sqrt(1 + x + y).value_at(1, y=1)", TypeError, "all by name"),
        ("sqrt(1 + x).value_at(y=1)", TypeError, "each of x, y"),
        ("sqrt(1 + x).value_at(t=1)", ValueError, "field's variables"),
        ("sqrt(1 + x).value_at(x == 1)", TypeError, "as in x="),
        ("sqrt(1 + x).value_at(y)", TypeError, "subs"),
    ],
)
def test_refusals(text, error, message):
    with pytest.raises(error, match=message):
        typed(field("x,y"), text)


CALLS = [
    "f.radius_of_convergence()",
    "f.dominant_singularities()",
    "f.coefficient_asymptotics().terms()",
    "f.value_at(1/5)",
    "f.value_at(x=1/5)",
    "(x*f^2).value_at(-oo)",
    "f.expansion_at(1/4)",
    "list(plot(f, (0, 1))[0])",
    "f.recurrence()",
    "list(map(str, f.differential_equation()))",
    "(f - 1).revert()",
    "f.derivative()",
    "(f^4).integral()",
    "f[:6]",
    "f.padded_list(4)",
    "f.truncate(4).list()",
    "(f/x^3).residue()",
    "(f/x).laurent_series(3).list()",
    "(f*sqrt(x)).puiseux_series(3).coefficients()",
    "(f/x).add_bigoh(3).list()",
    "(f/x).lazy_series()[5]",
    "f.variable()",
]


@pytest.mark.parametrize("names", ["x,u", "u,x"])
@pytest.mark.parametrize("call", CALLS)
def test_one_variable_is_left(names, call):
    K, L = field(names, base=QQ), field("x", base=QQ)
    found = typed(K, call, f=typed(K, "(1/sqrt(1 - 2*x - 2*x*u)).subs(u=1)"))
    assert found == typed(L, call, f=typed(L, "1/sqrt(1 - 4*x)"))
    with pytest.raises((ValueError, TypeError)):
        typed(K, call, f=typed(K, "1/sqrt(1 - 2*x - 2*x*u)"))


def test_the_variable_that_is_left_keeps_its_field_and_its_size():
    K = field("x,u", "(1, -2)", QQ)
    assert typed(K, "(u - u^2).revert()").parent() is K
    assert typed(K, "sqrt(x^2 - 9).value_at(-5)") == -4
    with pytest.raises(ValueError, match="small variable"):
        typed(K, "sqrt(x^2 - 9).radius_of_convergence()")
