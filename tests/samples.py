"""Seeded random polynomials and fields."""

from random import Random

from sage.all import QQ, PolynomialRing, QQbar, sqrt

from sage_puiseux import PuiseuxSeriesField

NAMES = ("x", "y", "t")
WEIGHT_KINDS = ("irrational", "rational", "rows")


def random_weights(random, variables, kind):
    def sign():
        return random.choice([-1, -1, -1, 1])

    if kind == "irrational":
        radicands = random.sample([1, 2, 3, 5], variables)
        if variables == 3 and random.random() < 0.5:
            radicands[2] = radicands[0]  # irrational, and yet with ties
        return tuple(sign() * sqrt(r) for r in radicands)
    if kind == "rational":
        return tuple(
            QQ(sign() * random.randint(1, 3)) / random.randint(1, 2) for _ in range(variables)
        )
    return [tuple(random.randint(-2, 1) for _ in range(variables)) for _ in range(2)]


def random_field(random, variables, kind):
    weights = random_weights(random, variables, kind)
    return PuiseuxSeriesField(QQbar, NAMES[:variables], weights=weights)


def random_polynomial(random, ring, degrees, terms):
    """Return a non-zero polynomial with exponents up to ``degrees``."""
    exponents = {tuple(random.randint(0, d) for d in degrees) for _ in range(terms)}
    return ring({e: random.choice([-3, -2, -1, 1, 1, 2, 3]) for e in sorted(exponents)})


def random_equation(random, field, degenerate):
    """Return a polynomial over QQ in the field's variables and, last, z."""
    ring = PolynomialRing(QQ, [*field.variable_names(), "z"])
    z, n = ring.gens()[-1], field.ngens()

    def with_degree(degree, size, terms):
        leading = random_polynomial(random, ring, [1] * n + [0], random.randint(1, 2))
        return leading * z**degree + random_polynomial(
            random, ring, [size] * n + [degree - 1], terms
        )

    if not degenerate:
        return with_degree(random.randint(1, 4), 2, random.randint(2, 5))
    # A high power of a small variable, where there is one, makes roots cluster.
    small = ring.prod(v**3 for v, g in zip(ring.gens(), field.gens(), strict=False) if g < 1)
    perturbation = small * random_polynomial(random, ring, [2] * n + [1], 2)
    a = with_degree(1, 1, 3)
    return random.choice(
        [
            lambda: a**2 + perturbation,
            lambda: a**3 + perturbation,
            lambda: with_degree(2, 1, 2) ** 2 + perturbation,
            lambda: a**2 * with_degree(1, 1, 2) + perturbation,
            lambda: (a**2 + perturbation) * a**2 * z,
        ]
    )()


def sample(seed, variables, kind, degenerate):
    random = Random(f"{seed} {variables} {kind} {degenerate}")
    field = random_field(random, variables, kind)
    return field, random_equation(random, field, degenerate)


def random_series(random, field):
    """Return a non-zero series: a rational function, or one with a radical in it."""
    ring = PolynomialRing(QQ, field.ngens(), field.variable_names())

    def finite(terms):
        return field(random_polynomial(random, ring, [2] * field.ngens(), terms))

    series = random.choice(
        [
            lambda: finite(2) / finite(2),
            lambda: finite(3).sqrt(),
            lambda: finite(1) + finite(2).sqrt(),
            lambda: finite(2).sqrt() / finite(2),
            lambda: finite(1) * finite(2).nth_root(3),
        ]
    )()
    return series or field.one()
