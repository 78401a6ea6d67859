"""
Random equations in every spelling, against the Python expression; and random strings.

An expression is a nested tuple: an integer, a name, ``(operator, left, right)``, ``("^", base, n)``
or ``("root", radicand, index)``.
"""

import operator
import re
import warnings
from contextlib import suppress
from functools import partial
from random import Random

import sympy
from sage.all import AA, QQ, SR, ZZ, Frac, QQbar, QuadraticField, function, preparse

import sage_puiseux as package
from sage_puiseux import PuiseuxSeriesField

OPERATORS = {"+": operator.add, "-": operator.sub, "*": operator.mul, "/": operator.truediv}
STYLES = ["plain", "python", "paper", "oeis", "mathematica"]
RAISED = str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹")
STANDARD_ERRORS = ValueError, TypeError, ZeroDivisionError, OverflowError


def random_expression(random, names, depth, operations="++--**^"):
    if depth == 0:
        return random.choice([*names, *names, 1, 2, 3])
    kind = random.choice(operations)
    inner = partial(random_expression, random, names, operations=operations)
    if kind == "^":
        return "^", inner(depth - 1), random.choice([2, 2, 3] + [-1] * ("/" in operations))
    if kind == "r":
        # The radicand often starts with a square or a cube, which may be negative.
        rest = ("*", "x", inner(depth - 1))
        start = random.choice([1, 4, ("-", 1, 2), ("-", 1, 9), ("^", inner(1), 2)])
        radicand = random.choice([("+", start, rest), ("/", 1, ("-", rest, 1))])
        return "root", radicand, random.choice([2, 2, 3])
    return kind, inner(depth - 1), inner(random.randrange(depth))


def evaluated(tree, values, number):
    """Apply Python's operators."""
    if not isinstance(tree, tuple):
        return values[tree] if isinstance(tree, str) else number(tree)
    left = evaluated(tree[1], values, number)
    if tree[0] == "^":
        return left ** tree[2]
    if tree[0] == "root":
        return left ** (QQ(1) / tree[2])
    return OPERATORS[tree[0]](left, evaluated(tree[2], values, number))


def spelled(tree, style, level=0):
    """``level`` is 1 for a factor, and 2 for a divisor or a base."""
    if not isinstance(tree, tuple):
        applied = {"oeis": "y(x)", "mathematica": "y[x]"}.get(style, "y")
        return applied if tree == "y" else str(tree)
    kind, first, second = tree
    if kind == "root":
        inner = spelled(first, style)
        forms = {"paper": f"√({inner})", "mathematica": f"Sqrt[{inner}]"}
        text = forms.get(style, f"sqrt({inner})") if second == 2 else f"({inner})^(1/{second})"
        own = 1
    elif kind == "^":
        signs = {"python": f"**{second}", "paper": str(second).translate(RAISED)}
        text, own = spelled(first, style, 2) + signs.get(style, f"^{second}"), 1
    elif kind in "+-":
        sign = "\N{MINUS SIGN}" if (kind, style) == ("-", "paper") else kind
        text, own = f"{spelled(first, style)} {sign} {spelled(second, style, 1)}", 0
    else:
        left, right = spelled(first, style, 1), spelled(second, style, 2 if kind == "/" else 1)
        sign = kind
        if kind == "*" and style == "paper":
            sign = "\N{MIDDLE DOT}"
        elif kind == "*" and "/" not in left and not right[0].isdigit():
            is_plain = right[0] in "([" or left[-1] in ")0123456789"
            sign = {"mathematica": " ", "oeis": "" if is_plain else "*"}.get(style, "*")
        text, own = left + sign + right, 1
    return text if own >= level else f"[{text}]" if style == "oeis" and level == 2 else f"({text})"


def spellings(left, right, symbolic=False):
    """Yield the equation in each style of text, and in Sage's and SymPy's expressions."""
    for style in STYLES:
        sign = {"python": "==", "mathematica": "==", "paper": ":="}.get(style, "=")
        text = f"{spelled(left, style)} {sign} {spelled(right, style)}"
        yield {"oeis": f"G.f.: {text}.", "paper": text + ";"}.get(style, text)
    if symbolic:
        x, u = SR.symbol("x"), sympy.Symbol("x")
        for y in (SR.symbol("y"), function("y")(x)):
            a, b = (evaluated(side, {"x": x, "y": y}, SR) for side in (left, right))
            yield a == b
        for y in (sympy.Symbol("y"), sympy.Function("y")(u)):
            sides = (evaluated(side, {"x": u, "y": y}, sympy.Integer) for side in (left, right))
            yield sympy.Eq(*sides, evaluate=False)


def outcome(call, *arguments):
    try:
        return call(*arguments)
    except STANDARD_ERRORS as error:
        return type(error)


def check_series(random):
    """Radicals take the field's own roots, in each function that reads text."""
    base = random.choice([QQ, AA, QQbar, QQbar, QuadraticField(2, "r"), Frac(QQ["a,b"])])
    K = PuiseuxSeriesField(base, "x")
    extra = {} if base in (QQ, AA, QQbar) else base.gens_dict()
    values = {"x": K.gen(), **{name: K(value) for name, value in extra.items()}}
    f = None
    while f is None or isinstance(f, type) or f.is_constant():
        tree = random_expression(random, ["x", *values], 2, "+-*/rrr")
        f = outcome(evaluated, tree, values, K)
    start = K(dict(f.terms(1)))
    for style, text in zip(STYLES, spellings("y", tree), strict=True):
        assert K(spelled(tree, style)) == f, text
        assert K.roots(text) == [(f, 1)] and K.polynomial_root(text, start) == f, text
        assert K.solve([text]) == [K.system_root(text, [start])] == [(f,)], text
        assert package.AsymptoticEquation(text, start / K.gen()).solution() == f, text
        if base is QQbar and f.ramification_index() == 1:
            [branch] = package.branches(text, "x", "y", prec=4)
            assert branch.series() == [f.puiseux_series(4)], text


def _series_of(found):
    return [f for branch in found for f in branch.series()]


def _symbolic(found):
    return [SR(p).expand() for p in found]


def _edges(p):
    edges = package.admissible_edges(p, "y")
    return edges, [outcome(package.newton_puiseux, p, edge, -1, 2) for edge in edges[:1]]


K = PuiseuxSeriesField(QQbar, "x")
ABOUT_POLYNOMIALS = [
    lambda p: K.roots(p),
    lambda p: K.newton_degree(p, dominated_by=1),
    lambda p: K.polynomial_root(p, 0),
    lambda p: K.solve([p]),
    lambda p: K.system_root([p]),
    lambda p: package.AsymptoticEquation(p, K(1)).solutions(),
    lambda p: _series_of(package.branches(p, "x", "y")),
    lambda p: _series_of(package.branches(p, at=1)),
    lambda p: str(package.newton_polygon(p).segments()),
    lambda p: package.curve_germ(p).milnor_number(),
    lambda p: package.series_roots(p),
    lambda p: package.fan_cells(p),
    lambda p: str(_edges(p)),
    lambda p: package.power_series_roots(p),
    lambda p: package.expand_root(p, "y", 0, 4),
    lambda p: _symbolic(package.approximate_roots(p, "y", 3)),
    lambda p: _symbolic([package.newton_equation(p, "y", 1)]),
    lambda p: package.is_quasi_ordinary(p),
    lambda p: package.quasi_ordinary_roots(p),
]
ABOUT_FUNCTIONS = [
    lambda p: str(package.asymptotic_cases(p)),
    lambda p: [series for _, series in package.compatible_expansions([p])],
    lambda p: package.DDE(p, "x*F^2 + DxF").series(2),
    lambda p: package.LinearDDE(p, {(1, 0): p}).series(2),
]


def check_polynomial(random):
    """Each function answers as it does for Sage's polynomial."""
    ring = QQ["x,y"]
    p = ring.zero()
    while not (0 < p.degree(ring.gen(1)) <= 3 and 0 < p.degree(ring.gen(0)) <= 4):
        left, right = (random_expression(random, "xy", depth) for depth in (2, 2))
        p = evaluated(("-", left, right), ring.gens_dict(), ring)
    forms = list(spellings(left, right, symbolic=True))
    for question in ABOUT_POLYNOMIALS:
        expected = outcome(question, p)
        for form in random.sample(forms, 2):
            assert outcome(question, form) == expected, (form, ABOUT_POLYNOMIALS.index(question))
    text = spelled(("-", left, right), random.choice(["plain", "python", "paper"]))
    for question in ABOUT_FUNCTIONS:
        assert outcome(question, text) == outcome(question, p), text


def check_solutions_as_typed(random):
    """The solutions of a + b*sqrt(c) = n/d are those roots of its square that Python confirms."""
    field = PuiseuxSeriesField(random.choice([QQ, QQbar]), "x")
    closure, ring = field.algebraic_closure(), field["y"]
    values = {"x": ring(field.gen()), "y": ring.gen()}
    square = ring.zero()
    while not 0 < square.degree() <= 4:
        a, b, c, n, d = parts = [random_expression(random, "xy", 1, "+-*") for _ in range(5)]
        if random.random() < 0.5:
            n = parts[3] = ("*", n, d)
        A, B, C, N, D = (evaluated(part, values, ring) for part in parts)
        square = (A * D - N) ** 2 - (B * D) ** 2 * C if B * C * D and C.degree() else ring.zero()
    left, right = ("+", a, ("*", b, ("root", c, 2))), ("/", n, d)

    def is_solution(f):
        point = {"x": closure.gen(), "y": closure(f)}
        return outcome(evaluated, ("-", left, right), point, closure) == 0

    expected = [f for f, _ in field.roots(square) if is_solution(f)]
    for text in random.sample(list(spellings(left, right)), 2):
        assert field.roots(text, multiplicities=False) == expected, text
        assert field.solve(text) == [(f,) for f in expected], text
    for f in expected:
        start = field(dict(f.terms(3)))
        if sum(g.terms(3) == f.terms(3) for g in expected) == 1 and (f or len(expected) == 1):
            assert field.polynomial_root(text, start) == f, text
            assert field.system_root(text, [start]) == (f,), text
    if field is closure and "x" in spelled(("-", left, right), "plain"):
        assert package.power_series_roots(text, "y") == [f for f in expected if f.is_power_series()]


def check_typed_case(seed):
    with warnings.catch_warnings():
        warnings.simplefilter("error", UserWarning)
        for check in (check_series, check_polynomial, check_solutions_as_typed):
            check(Random(seed))


PIECES = [
    *"xxxxyyyAI0112399+++---***///^^^((()))  ==,;.[]{}\n'!<_",
    *("sqrt(", "Sqrt[", "exp(", "abs(", "serreverse(", "A(x)", "O(", "**", ":=", "G.f.:", "1e9"),
    *("^(1/2)", "^(-1/3)", "^9^9", "^99999", "9" * 30, "xy", "\0", "\\", "é", "𝑥", "٣", "½"),  # noqa: RUF001
    *"²⁻¹√·×−…ⁿ",  # noqa: RUF001
]
RATIONALS = PuiseuxSeriesField(QQ, "x")
READERS = [
    RATIONALS,
    K,
    RATIONALS.roots,
    RATIONALS.solve,
    K.system_root,
    package.newton_polygon,
    partial(package.DDE, 1),
]


def random_string(random):
    if random.random() < 0.3:
        return "".join(random.choices(PIECES, k=random.randint(0, 12)))
    tree = random_expression(random, random.choice(["x", "xy"]), 2, "+-*/^r")
    pieces = list(spelled(tree, random.choice(STYLES)))
    for _ in range(random.randint(1, 2)):
        place = random.randrange(len(pieces) + 1)
        pieces[place : place + random.randint(0, 1)] = random.choices(
            PIECES, k=random.randint(0, 1)
        )
    return "".join(pieces)


def check_string(seed):
    """A string gives a value or a standard error. Where Python reads it too, the value is that."""
    text = random_string(Random(seed))
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        _, value, *_ = (outcome(reader, text) for reader in READERS)
        # Python takes 2(1 + x) for a call, and the preparser has a meaning of its own for ^^.
        is_python = set(text) <= set("x0123456789+-*/^() ") and not isinstance(value, type)
        if is_python and not re.search(r"[\w)] *\(|\^[\^*]|\*\^|//", text):
            with suppress(SyntaxError):
                names = {"x": K.gen(), "Integer": lambda n: K(ZZ(n))}
                assert value == eval(preparse(text), names), text
    return text
