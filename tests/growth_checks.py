"""Random series in one variable, and checks of their values and their growth."""

from random import Random

from sage.all import QQ, SR, ComplexField, QQbar

from sage_puiseux import PuiseuxSeriesField

C = ComplexField(200)


def random_root(seed):
    random, (x, z) = Random(seed), QQ["x,z"].gens()
    degree = random.randint(2, 4)
    keys = [(i, j) for i in range(3) for j in range(degree) if i + j > 1]
    p = sum(random.randint(-3, 3) * x**i * z**j for i, j in random.sample(keys, 3))
    p += random.choice([1, -1, 2]) * x ** random.randint(0, 1) * z**degree + x - z
    return PuiseuxSeriesField(QQ, "x").polynomial_root(p, "x")


def random_radical(seed):
    """Return a function of x, and of the function that takes powers."""
    random = Random(seed)

    def exponent():
        return QQ(random.choice(["1/2", "-1/2", "3/2", "1/3", "-2/3", "-1", "-2"]))

    def slope():
        return random.choice([-4, -3, -2, -1, 1, 2, 3])

    a, b, c, d, e, f, kind = slope(), slope(), slope(), slope(), exponent(), exponent(), seed % 3

    def formula(x, power):
        first = power(1 + a * x + b * x**2, e) if kind < 2 else power(1 + a * x, QQ("1/2"))
        second = power(1 + c * x, f)
        if kind == 2:
            return power((2 + first + c * x) / 3, e)
        return first * second if kind else first + d * second

    return formula


def continued(formula, point, steps=400):
    """Evaluate along the segment from 0, keeping each logarithm continuous."""
    logarithms = []
    for k in range(steps + 1):
        earlier, logarithms = iter(logarithms), []

        def power(value, exponent, earlier=earlier, logarithms=logarithms):
            last, logarithm = next(earlier, C(0)), C(value).log()
            turns = ((last - logarithm).imag() / (2 * C.pi().real())).round()
            logarithms.append(logarithm + 2 * C.pi() * C.gen() * turns)
            return (exponent * logarithms[-1]).exp()

        value = formula(C(point) * k / steps, power)
    return value


def scaled_error(f, asymptotics, precision, start):
    """Return the largest error at six indices, over the size of the O-term."""
    _, base, top = asymptotics.terms()[0]
    index = f.ramification_index()
    return max(
        abs(C(f[QQ(n) / index]) - C(SR(asymptotics(n)).n(200)))
        / (abs(C(base)) ** n * C(n).real() ** (top - precision))
        for n in range(start, start + 6)
    )


def check_growth(f, precision=2):
    """A wrong term would make the scaled error grow by 10^(1/3) at least."""
    asymptotics = f.coefficient_asymptotics(precision)
    near, far = (scaled_error(f, asymptotics, precision, n) for n in (300, 3000))
    assert far < 1.5 * near + 1e-40, (f, near, far)


def check_partial_sums(f):
    point = QQ(f.radius_of_convergence().n(8)) / 2
    for a in (point, point * (3 - 4 * QQbar.gen()) / 5):
        assert abs(C(f.value_at(a)) - f.polynomial(200).change_ring(C)(C(a))) < 1e-45, (f, a)


def check_random_case(seed):
    """Even seeds give roots, and odd ones radicals."""
    if seed % 2 == 0:
        f = random_root(seed)
    else:
        formula = random_radical(seed)
        f = formula(PuiseuxSeriesField(QQ, "x").gen(), pow)
        for point in (QQbar(2 + 3 * QQbar.gen()), QQbar(-3 - QQbar.gen() / 2)):
            assert abs(C(f.value_at(point)) - continued(formula, point)) < 1e-45, (f, point)
    if not f.is_puiseux_polynomial():
        check_growth(f)
        check_partial_sums(f)
