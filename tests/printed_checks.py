"""
Random series over every kind of base, and a reader of their printed text.

The reader shares nothing with the package. It computes in complex balls, with the variables left as
symbols and the parameters at values so small that each term of a coefficient outweighs all later
ones. So a formula must agree with the sum of the first terms, up to the size of the next ones.
"""

import re
from functools import cache
from random import Random

from sage.all import (
    AA,
    QQ,
    SR,
    ComplexBallField,
    NumberField,
    QQbar,
    QuadraticField,
    dumps,
    latex,
    loads,
    polygen,
    sage_eval,
)

from sage_puiseux import PuiseuxSeriesField

BALLS = ComplexBallField(16000)
TERMS = 4
_t = polygen(QQ)
NUMBERS = [
    QQ,
    AA,
    QQbar,
    QuadraticField(2, "r"),
    QuadraticField(-3, "w"),
    NumberField(_t**2 - 5, "s"),
    NumberField(_t**3 - _t - 1, "r"),
]
KINDS = ["numbers", "fractions", "one parameter", "two parameters", "large parameter"]


class Sum:
    """A finite sum of balls times rational powers of symbols."""

    def __init__(self, terms):
        self.terms = terms

    @staticmethod
    def of(value):
        return Sum({frozenset(): BALLS(value)})

    @staticmethod
    def symbol(name):
        return Sum({frozenset([(name, QQ(1))]): BALLS(1)})

    def ball(self):
        (key,) = self.terms
        assert not key
        return self.terms[key]

    def __add__(self, other):
        keys = self.terms | other.terms
        return Sum({k: self.terms.get(k, 0) + other.terms.get(k, 0) for k in keys})

    def __neg__(self):
        return Sum({key: -c for key, c in self.terms.items()})

    def __sub__(self, other):
        return self + -other

    def __mul__(self, other):
        total = Sum({})
        for left, c in self.terms.items():
            for right, d in other.terms.items():
                powers = dict(left)
                for name, k in right:
                    powers[name] = powers.get(name, 0) + k
                total += Sum({frozenset(powers.items()): c * d})
        return total

    def __truediv__(self, other):
        return self * other**-1

    def __pow__(self, exponent):
        ((key, c),), exponent = self.terms.items(), QQ(exponent)
        if exponent.is_integer():
            c = c**exponent
        elif c.real().mid() < 0 and abs(c.imag().mid()) < abs(c.real().mid()) / 1000:
            # A radical is the principal one of the leading coefficient, whatever terms follow it.
            c = (-c) ** exponent * BALLS(exponent).exppii()
        else:
            c = c**exponent
        return Sum({frozenset((name, k * exponent) for name, k in key): c})


def decimal(text):
    """Sage's question mark allows an error of one in the last digit."""
    whole, digits, power = re.fullmatch(r"(\d+)\.?(\d*)\??(?:e(-?\d+))?", text).groups()
    unit = QQ(10) ** (int(power or 0) - len(digits))
    real = BALLS.base()(int(whole + digits) * unit)
    return Sum.of(real.add_error(unit) if "?" in text else real)


def evaluated(text, names):
    def python(match):
        power, number = match.groups()
        return f"**QQ('{power.strip('()')}')" if power else f"decimal('{number}')"

    code = re.sub(r"\^(-?\d+|\(-?\d+/\d+\))|\b(\d+\.?\d*\??(?:e-?\d+)?)", python, text)
    known = {"QQ": QQ, "decimal": decimal, "I": Sum.of(BALLS.gen(0))}
    return eval(code, {**known, "sqrt": lambda value: value ** QQ("1/2"), **names})


def root_near(start, equation):
    """Newton's iteration. The ball is wide enough for the digits that the equation lacks."""
    p = BALLS["z"]({int(dict(key).get("z", 0)): c for key, c in equation.terms.items()})
    root, slope = start, p.derivative()
    for _ in range(12):
        root = BALLS((root - p(root.squash()) / slope(root.squash())).mid())
    return root.add_error(4 * (p(root) / slope(root)).above_abs())


def parts_of(text):
    """Return the terms, and the name, first terms and equation of each root in the legend."""
    text, _, legend = re.sub(r"\(where (.*= 0) ?\)$", r"where \1", text).partition(" where ")
    pattern = r"(\w+) = (.*?) \+ \.\.\. solves (.*?) = 0"
    definitions = [re.fullmatch(pattern, each).groups() for each in legend.split(" and ") if each]
    return text.removesuffix(" + ..."), definitions


def read(text, names):
    terms, definitions = parts_of(text)
    names = dict(names)
    for name, start, equation in definitions:
        assert name not in names, text
        p = evaluated(equation, names | {name: Sum.symbol("z")})
        names[name] = Sum.of(root_near(evaluated(start, names).ball(), p))
    return evaluated(terms, names)


def from_latex(text):
    """Return the plain text that a reader sees. Digits with only a space between run together."""
    text = re.sub(r"\\text\{(.*?)\}", lambda m: f"@{m[1].strip()}@", text)
    text = re.sub(r"\\left|\\right|\\,", "", text).replace(r"\cdots", "@...@")
    assert not re.search(r"[a-z]\d|\d +\d", re.sub(r"\?e", "", text)), text
    text = re.sub(r"_\{(\d+)\}", r"\1", text)
    text = re.sub(r"\\mathit\{(\w+)\}", r"\1", text)
    text = re.sub(r" *\\times 10\^\{(-?\d+)\}", r"e\1", text)
    text = re.sub(r"\^\{(-?\d+)\}", r"^\1", text)
    text = re.sub(r"\^\{(-?\d+/\d+)\}", r"^(\1)", text)
    text = text.replace(r"\frac{", "(#(").replace("}{", ")/(").replace(r"\sqrt{", " sqrt(")
    # Each fraction gets a bracket around it, which its last brace closes too.
    plain, opened = "", []
    for piece in re.split(r"(\(#\(|sqrt\(|\})", text):
        if piece in ("(#(", "sqrt("):
            opened.append("))" if "#" in piece else ")")
        plain += opened.pop() if piece == "}" else piece.replace("#", "")
    plain = re.sub(r"(?<=[\w)?]) +(?=[\w(])|(?<=\))(?=[\w(])|(?<=[\d?])(?=\()", "*", plain)
    return " ".join(re.sub(r"\bi\b", "I", plain).replace("@", " ").split())


@cache
def generator_of(numbers):
    """Return its value. A field with no embedding gets one that the package does not choose."""
    if QQbar.has_coerce_map_from(numbers):
        return BALLS(QQbar(numbers.gen()))
    return BALLS(min(numbers.polynomial().roots(QQbar, multiplicities=False)))


class Reader:
    def __init__(self, numbers, point):
        self.numbers, self.point = numbers, point
        self.names = {name: Sum.of(value) for name, value in point.items()}
        if numbers not in (QQ, AA, QQbar):
            self.names[numbers.variable_name()] = Sum.of(generator_of(numbers))

    def number(self, c):
        if self.numbers in (QQ, AA, QQbar):
            return BALLS(c)
        return BALLS["z"](self.numbers(c).list())(generator_of(self.numbers))

    def terms(self, terms):
        values = list(self.point.values())
        return [
            self.number(c) * BALLS.prod(v ** QQ(k) for v, k in zip(values, e, strict=True))
            for e, c in terms
        ]

    def value(self, c):
        if not self.point:
            return self.number(c)
        if isinstance(c.parent(), PuiseuxSeriesField):
            terms = self.terms(c.terms(TERMS + 2))
            rest = sum((term.above_abs() for term in terms[TERMS:]), BALLS.base()(0))
            return BALLS.sum(terms[:TERMS]).add_error(4 * rest)
        top, bottom = (
            BALLS.sum(self.terms(p.monomial_coefficients().items()))
            for p in (c.numerator(), c.denominator())
        )
        return top / bottom

    def check(self, texts, variables, terms):
        """``terms`` gives the first so many terms of the value, as a series in ``variables``."""
        names = self.names | {name: Sum.symbol(name) for name in variables}
        for text in texts:
            found = read(text, names).terms
            expected = terms(len(found))
            assert len(expected) == len(found) or text == "0", text
            assert not variables or ("..." in text.split(" where ")[0]) == (
                len(terms(len(found) + 1)) > len(found)
            ), text
            for exponent, c in expected:
                key = frozenset((n, k) for n, k in zip(variables, exponent, strict=True) if k)
                ball, value = found[key], self.value(c)
                assert ball.overlaps(value), (text, exponent)
                # Only printed decimals can make the ball so wide that it says nothing.
                assert "?" in text or ball.accuracy() > 100 or not c, text


def texts_of(value):
    """Return the different ones among its text, its LaTeX, and its text after saving."""
    return {repr(value), from_latex(str(latex(value))), repr(loads(dumps(value)))}


def check_exactly(printed, c):
    """With no decimals in it, the text is an expression that the coefficient's field evaluates."""
    field = c.parent()
    numbers, (text, definitions) = field.base_ring(), parts_of(printed)
    if "?" in printed:
        return
    names = field.gens_dict() | {"sqrt": lambda value: field(value) ** QQ("1/2")}
    if numbers is not QQ:
        names["I" if numbers in (AA, QQbar) else numbers.variable_name()] = field(numbers.gen())
    for name, start, equation in definitions:
        p = sage_eval(equation, locals=names | {name: field["z"].gen()})
        names[name] = field.polynomial_root(p, sage_eval(start, locals=names))
    assert field(sage_eval(text, locals=names)) == c, printed


def random_base(seed):
    """Return a base, its numbers, and values for its parameters. The seeds go through all kinds."""
    numbers, kind = NUMBERS[seed % len(NUMBERS)], KINDS[seed % len(KINDS)]
    small = {"a": BALLS(2) ** -900, "b": BALLS(2) ** -930}
    if kind == "numbers":
        return numbers, numbers, {}
    if kind == "fractions":
        return numbers["a,b"].fraction_field(), numbers, {"a": BALLS(3) / 7, "b": BALLS.pi()}
    if kind == "two parameters":
        return PuiseuxSeriesField(numbers, "a,b"), numbers, small
    if kind == "large parameter":
        return PuiseuxSeriesField(numbers, "a", weights=1), numbers, {"a": BALLS(2) ** 120}
    return PuiseuxSeriesField(numbers, "a"), numbers, {"a": BALLS(2) ** -120}


def random_series(random, field, numbers, parameters):
    """Return a series, or ``None`` if the radical or root that was drawn is not in the field."""
    x, y = field.gens()[0], field.gens()[-1]
    irrational = {QQ: QQ("1/2"), AA: AA(2).sqrt()}.get(numbers, numbers.gen())

    def number():
        return field(random.choice([1, 1, 1, -1, -1, 2, -2, 4, -8, 3, irrational, 1 - irrational]))

    def constant():
        monomials = [1, *parameters, *parameters[:1], *(p * parameters[0] for p in parameters)]
        return sum(number() * m for m in random.sample(monomials, min(2, len(monomials))))

    def power(value):
        # A radical of the leading coefficient is more often in the base if that is 1.
        value = value if random.random() < 0.5 else value / value.leading_coefficient() + x
        return value ** QQ(random.choice(["1/2", "1/2", "-1/2", "1/3", "3/2", "-2/3"]))

    def root(*coefficients):
        found = field.roots([coefficients[0] + x, *coefficients[1:]], multiplicities=False)
        return random.choice(found) if found else None

    def with_conjugate():
        if not parameters or not QQbar.has_coerce_map_from(numbers):
            return None
        k = random.choice([-1, 2])
        return field(SR(f"sqrt(1 + sqrt({k})*a + x) + sqrt(1 - sqrt({k})*a + x)"))

    shift = parameters[0] * number() if parameters else x
    recipes = [
        lambda: constant() / (constant() + number() * x + y) + constant() / x,
        lambda: constant() * x ** QQ("-1/2") - constant() + constant() * y**2,
        lambda: power(constant() + x),
        lambda: constant() * power(constant() + number() * x) + constant(),
        lambda: (1 + shift + x).sqrt() * power(constant() + y),
        lambda: (3 + number() ** 2 * shift * x + (1 + shift).sqrt()).sqrt(),
        lambda: root(constant(), constant(), 1),
        lambda: root(shift, -1, number()),
        lambda: root(shift, number(), 0, 1),
        lambda: root(constant(), 0, 0, 1),
        with_conjugate,
    ]
    try:
        return random.choice(recipes)()
    except ZeroDivisionError:
        return None
    except ValueError as error:
        if not re.search("has no root of index|does not lie in", str(error)):
            raise
        return None


def check_printed_case(seed):
    random, (base, numbers, point) = Random(seed), random_base(seed)
    field = PuiseuxSeriesField(base, "x" if point or random.random() < 0.5 else "x,y")
    f = None
    while not f:
        f = random_series(random, field, numbers, [field(base(name)) for name in point])
    reader, length = Reader(numbers, point), field.options.display_length()
    field.options.display_length = 3
    try:
        reader.check(texts_of(f), field.variable_names(), f.terms)
        _, c = random.choice(f.terms(3))
        texts = texts_of(c)
        reader.check(texts, (), lambda count: [((), c)])
        if isinstance(base, PuiseuxSeriesField):
            for text in texts:
                check_exactly(text, c)
    finally:
        field.options.display_length = length
