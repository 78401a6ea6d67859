"""Real alarms at random moments. What is asked afterwards must be as in a process without any."""

import os
import warnings
from pathlib import Path
from random import Random

from cysignals.alarm import AlarmInterrupt, alarm, cancel_alarm
from harness import measure
from sage.all import QQ, QQbar

from sage_puiseux import PuiseuxSeriesField


def digits(numbers):
    return [QQbar(c).n(50) for c in numbers]


def curve(random, degree):
    K = PuiseuxSeriesField(QQbar, "x")
    x = K.gen()
    parts = [
        sum(random.randint(1, 9) * (-x) ** i for i in range(degree - j + 1) if i + j > 1)
        for j in range(degree + 1)
    ]
    return K.polynomial_root([parts[0] + x, parts[1] - 1, *parts[2:]], x)


def growth(random):
    f = curve(random, random.randint(3, 5))

    def ask():
        asymptotics = f.coefficient_asymptotics(2)
        assert ("O(" in repr(asymptotics)) != f.is_puiseux_polynomial(), f.minimal_polynomial()
        bases = [base for _, base, _ in asymptotics.terms()]
        return f.radius_of_convergence().n(50), digits([f.value_at((2 + QQbar.gen()) / 7), *bases])

    return ask


def far_terms(random):
    f = curve(random, 3)
    return lambda: (
        QQ(f[6000]),
        f.polynomial(300).change_ring(QQ),
        f(f.revert()) == f.parent().gen(),
    )


def systems(random):
    K, (a, b, c) = PuiseuxSeriesField(QQbar, "x,y"), (random.randint(1, 30) for _ in range(3))
    # Text would pass through Sage's symbolic ring, which an interrupt can leave hanging.
    x, y, u, v = QQ["x,y,u,v"].gens()
    equations = [a * x + u * v + b * v**2 - u, y + c * u**2 - v]

    def ask():
        (u, v), solutions = K.system_root(equations), K.solve(equations)
        return QQ(u[9, 9]), (u, v) in solutions, [digits(p.coefficients(4)) for p, _ in solutions]

    return ask


def interrupts(rounds=60):
    # PARI reports what an interrupt leaves on its stack.
    warnings.filterwarnings("ignore", "cypari2 leaked")
    random, moments, count = Random(0), Random(1), 0
    for question in [growth, far_terms, systems] * rounds:
        ask, patience = question(random), 0.002
        expected = measure(ask)[2]
        while True:
            try:
                alarm(patience * (0.5 + moments.random()))
                answer = ask()
                cancel_alarm()
                break
            except AlarmInterrupt:
                count, patience = count + 1, 1.3 * patience
        assert answer == expected, question.__name__
        assert not Path(f"/proc/self/task/{os.getpid()}/children").read_text()
    print(f"{3 * rounds} answers are unchanged by {count} interrupts")
