"""
Random series whose numbers, printed growth formulas and plotted points are read back.

Each is compared with a value from Sage's floats of 600 bits: of the closed form, or of the sum of
the series' terms in Sage's own power series.
"""

import re
import warnings
from itertools import pairwise
from random import Random

from sage.all import (
    AA,
    QQ,
    SR,
    ComplexField,
    NumberField,
    PowerSeriesRing,
    QQbar,
    QuadraticField,
    dumps,
    latex,
    loads,
    plot,
    polygen,
    sage_eval,
)

from sage_puiseux import PuiseuxSeriesField

C = ComplexField(600)
BASES = ["QQ", "AA", "QQbar", "quadratic", "cubic", "fractions", "series"]


def assert_close(found, expected, bits, *context, scale=None):
    scale = abs(expected) if scale is None else scale
    assert abs(C(found) - expected) <= scale / 2**bits, (found, expected.n(70), *context)


def read_text(text, n):
    """Evaluate a printed formula without its O-term. Each number is read in 600 bits."""
    text, *condition = text.split(" for n = ")
    if condition:
        offset, period = map(int, re.findall(r"\d+", condition[0])[:2])
        if n % period != offset:
            return C(0)
    text = re.sub(r"[\d.]+(?:\?(?:e-?\d+)?)?", lambda m: f"C('{m[0].replace('?', '')}')", text)
    names = {"C": C, "n": C(n), "I": C.gen(), "pi": C.pi(), "sqrt": lambda z: z.sqrt()}
    return sage_eval(text, locals=names | {"gamma": lambda z: z.gamma(), "O": lambda z: 0})


def _group(text, start):
    """Return what is in the braces at a position, and the position after them."""
    depth = 0
    for end in range(start, len(text)):
        depth += {"{": 1, "}": -1}.get(text[end], 0)
        if not depth:
            return text[start + 1 : end], end + 1
    raise AssertionError(text)


def latex_as_text(text):
    """Read as a person does: spaces do not show, so digits that follow digits are one number."""
    text, *condition = text.split(r"\text{ for }n = ")
    text = text.replace(r"\sqrt{-1}", "{i}").replace(r"\,", "").replace(" ", "")
    assert not re.search(r"[\d?]\\frac", text), f"this reads as a mixed number: {text}"
    while (start := text.find(r"\frac")) >= 0:
        top, middle = _group(text, start + 5)
        bottom, end = _group(text, middle)
        text = f"{text[:start]}(({top})/({bottom})){text[end:]}"
    names = {r"\left": "", r"\right": "", r"\cdot": "*", r"\times": "*", "{": "(", "}": ")"}
    for old, new in names.items():
        text = text.replace(old, new)
    tokens = re.findall(r"\\sqrt|\\Gamma|\\pi|[\d.]+\??|[nOi()^*/+-]", text)
    assert "".join(tokens) == text, f"a letter of no meaning: {text}"
    words = {r"\sqrt": "sqrt", r"\Gamma": "gamma", r"\pi": "pi", "i": "I", "+": " + "}
    result = ""
    for before, token in zip(["(", *tokens], tokens, strict=False):
        ends_a_factor = before in (")", "n", "i", r"\pi") or before[0].isdigit()
        result += "*" * (ends_a_factor and token not in ")^*/+-") + words.get(token, token)
    return " for n = ".join([result, *condition])


def _random_series(seed):
    """Return a series, and the function of x and of a square root that it is."""
    random, kind = Random(seed), BASES[seed % len(BASES)]
    t = polygen(QQ)
    if kind in ("fractions", "series"):
        base = QQ["a"].fraction_field() if kind == "fractions" else PuiseuxSeriesField(QQ, "a")
        generator, value = base.gen(), QQ(random.choice(["2", "-3", "1/7"]))
    else:
        base, value = {
            "QQ": (QQ, QQ("1/7")),
            "AA": (AA, AA(3).sqrt()),
            "QQbar": (QQbar, random.choice([QQbar.gen(), QQbar(-2).sqrt(), QQbar(2).sqrt()])),
            "quadratic": (QuadraticField(5, "r"), None),
            "cubic": (NumberField(t**3 - 2, "r", embedding=AA(2).nth_root(3)), None),
        }[kind]
        generator = base.gen() if value is None else base(value)
        value = QQbar(generator)
    a, b, c = (random.choice([-4, -3, -2, -1, 1, 2, 3]) for _ in range(3))
    size = QQ(10) ** random.choice([0, 0, 0, 12, -12]) * random.choice([1, 3, -5])
    shape, step, start = random.randrange(6), random.choice([1, 1, 1, 2, 3]), random.randrange(2)
    if kind == "cubic" and shape in (2, 4):
        step = 1

    def formula(x, g, sqrt):
        y = x**step
        if shape == 0:
            core = 1 / (2 + c * y + sqrt(1 + g * a * y))
        elif shape == 1:
            core = (1 - sqrt(1 + a * g * y)) ** 7
        elif shape == 2:
            core = 1 / sqrt(1 + a * y + b * g * y**2)
        elif shape == 3:
            core = 1 / sqrt(1 + a * g * y) - c / (10 * (1 + a * g * y)) + 1 / (1 - a * g * y)
        elif shape == 4:
            core = (1 + g * y) / (1 + a * y + b * y**2 + c * y**3)
        else:
            core = g / sqrt(1 + a * y + b * y**2 + c * y**3)
        return size * x**start * core

    field = PuiseuxSeriesField(base, "x")
    f = formula(field.gen(), field(generator), lambda series: series.sqrt())
    if kind in ("fractions", "series"):
        f = f.subs(a=value)
    return f, lambda x: formula(x, C(value), lambda z: z.sqrt())


def check_number(number, expected):
    """It must be as good as one of Sage's own, also after arithmetic and after saving."""
    if abs(expected) < C(2).real() ** -500:
        assert number == 0
        return
    root, i = AA(7).sqrt(), QQbar.gen()
    for name, operation in {
        "itself": lambda z: z,
        "a multiple": lambda z: -2 * z / 3,
        "a power": lambda z: z**25,
        "the inverse": lambda z: 1 / z**9,
        "a sum": lambda z: z**40 + 3 * z**40,
        "the conjugate": lambda z: z.conjugate() ** 30,
    }.items():
        for found in (operation(number), operation(loads(dumps(number)))):
            assert_close(found.n(), operation(expected), 50, name)
            assert_close(found.n(200), operation(expected), 197, name)
    assert_close((number**20 * root * i).n(), expected**20 * C(root) * C.gen(), 50)


def check_values(f, function, random):
    radius = f.radius_of_convergence()
    # So close to 0, no radicand comes near the cut of the square root.
    point = QQ(min(radius, AA(1)).n(8)) / random.choice([8, -9, 1000])
    point = point if abs(point) < QQ("1/16") else point / 16
    check_number(f.value_at(point), function(C(point)))
    assert_close(f.value_at(point.n()), function(C(point.n())), 51)
    if radius in AA:
        check_number(radius, abs(C(f.dominant_singularities()[0])))


def check_coefficients(f, function, random):
    n = random.randrange(30, 60)
    terms = function(PowerSeriesRing(C, "x", default_prec=n + 2).gen().add_bigoh(n + 2))
    number = f.change_ring(AA if f.base_ring() is AA else QQbar)[n]
    if number:
        check_number(number, terms[n])
    else:
        assert abs(terms[n]) <= max(map(abs, terms.list())) / 2**500


def check_formula(f, random):
    """The terms themselves are compared with the coefficients in ``growth_checks``."""
    formula = f.coefficient_asymptotics(random.randint(1, 3))
    terms = [(C(SR(c).n(700)), C(base), e) for c, base, e in formula.terms()]
    for (c, _, _), (expected, _, _) in zip(formula.terms(), terms, strict=True):
        assert_close(c.n(), expected, 44, formula)
    first = random.choice([1, 30, 100, 1000])
    for n in range(first, first + 3):
        parts = [c * base**n * C(n) ** e for c, base, e in terms]
        expected, size = sum(parts, C(0)), sum(map(abs, parts), C(0).real())
        value = formula(n)
        if abs(expected) <= size / 2**500:
            assert value.is_trivial_zero(), (formula, n)
        else:
            assert_close(value.n(), expected, 47, formula, n)
            assert_close(value.n(200), expected, 194, formula, n)
            assert_close((3 * loads(dumps(value))).n(), 3 * expected, 47, formula, n)
        # Sage evaluates what is written out term by term, and the text has 16 digits.
        assert_close(SR(formula).subs(n=n).n(), expected, 34, formula, n, scale=size)
        for text in (repr(formula), latex_as_text(str(latex(formula)))):
            assert_close(read_text(text, n), expected, 34, text, n, scale=size)


def check_graph(f, function, random):
    """The range lies in the disc of convergence, where the real values are drawn entirely."""
    radius = float(min(f.radius_of_convergence(), 4))
    low = radius * random.choice([-0.99, -0.3, 0.0, 0.5, 1e-20])
    high = low + (radius - low) * random.choice([0.99, 0.5, 1e-9])
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        pieces = [list(piece) for piece in plot(f, (low, high))]
    is_real = all(c in AA for c in f.change_ring(QQbar).coefficients(12))
    if not is_real:
        assert pieces == [], f
        return
    [piece] = pieces
    abscissae = [x for x, _ in piece]
    assert (abscissae[0], abscissae[-1]) == (low, high) and abscissae == sorted(abscissae)
    assert max(b - a for a, b in pairwise(abscissae)) < (high - low) / 50
    for x, y in piece:
        if abs(y) > 1e-290:
            assert_close(y, function(C(x)), 50, f, x)


def check_numeric_case(seed):
    """The seeds run through the kinds of base in turn."""
    random = Random(-seed)
    f, function = _random_series(seed)
    check_values(f, function, random)
    check_coefficients(f, function, random)
    check_formula(f, random)
    check_graph(f, function, random)
