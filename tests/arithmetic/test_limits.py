"""Work past the limits is refused, and no input ends or hangs the process."""

import os
import signal
import subprocess
import sys
import time
from pathlib import Path
from random import Random

import pytest
from notation import typed

from sage_puiseux import PuiseuxSeriesField, SizeLimitError
from sage_puiseux._arithmetic.child_process import apart
from sage_puiseux._arithmetic.flint_polynomials import ring
from sage_puiseux._arithmetic.guarded import _are_plainly_coprime

on_linux = pytest.mark.skipif(sys.platform != "linux", reason="it needs Linux's /proc")

PAST_THE_LIMITS = [
    "(1/(1-x-y)).truncate(10^9)",
    "(1/(1-x)).truncate(10^9)",
    "sqrt(1+x).terms(10^12)",
    "sqrt(1+x).terms(10^7)",
    "sqrt(1+x+y).terms(5*10^6)",
    "sqrt(1+x+y)[10^9, 10^9]",
    "sqrt(1+x+y).power_series(10^6)",
    "K.roots(QQ['x,z']('z^1000000 - x'))",
    "K.roots(SR('(z+1)^1000000 - x'))",
    "(1+x).nth_root(10^6)",
    "(1+x+y)^(10^9)",
    "K(3)^(10^12)",
    "K('3^10^12')",
    "(1 - x^(10^9))/(1 - x)",
    "(1 - (2*x)^(10^6))/(1 - 2*x)",
    "(1 - x^100000)*(1 - y^100000)/((1 - x)*(1 - y))",
    "(1 - x^100000)*(1 - y^100000)/(1 - x)/(1 - y)",
    "1/(1 - x)/(1 - y) + 1/((1 - x^100000)*(1 - y^100000))",
    "(1/(1 - 2^(10^6)*x))[10^5, 0]",
    "(x + 2^(10^7))*(1 + x + y)^150",
    "(1 + x + y)^300 + K(1/2)^(10^7)",
    "(2^(10^7)*sqrt(1 + x + y) + x).truncate(200).polynomial()",
    "K({(p, 0): 1/p for p in primes(10^6)})",
]


def start(program):
    """Run a program that has a field ``K``, and 1 GB beyond what Sage takes."""
    preamble = """if True:
        import os, resource, time, flint
        from notation import field, typed
        from sage_puiseux import SizeLimitError
        from sage_puiseux._arithmetic.child_process import apart
        K = field('x,y')
        used = int(open('/proc/self/statm').read().split()[0]) * resource.getpagesize()
        resource.setrlimit(resource.RLIMIT_AS, (used + 2**30,) * 2)
    """
    return subprocess.Popen(
        [sys.executable, "-uc", preamble + program],
        cwd=Path(__file__).parents[1],
        stdout=subprocess.PIPE,
        text=True,
    )


def output_of(program):
    with start(program) as process:
        try:
            return process.communicate(timeout=300)[0]
        finally:
            process.kill()


@on_linux
def test_limits_under_a_cap_on_memory():
    program = f"""
        for text in {PAST_THE_LIMITS!r}:
            try:
                print(text, repr(typed(K, text)))
            except SizeLimitError as error:
                assert 'raise PuiseuxSeriesField.options.max_' in str(error), error
        print(typed(K, '(x+y).truncate(10^9), len((x+y).terms(10^12)), (1/(1-x-y))[3, 2]'))
    """
    assert output_of(program) == "(x + y, 2, 10)\n"


@on_linux
def test_rational_content_does_not_pile_up_in_a_differential_equation():
    program = """
        from sage.all import QQ
        c = typed(field('x', base=QQ), '(1 - sqrt(1 - 4*x))/2')
        equation = c(c(c(c))).differential_equation()
        x = QQ[['x']].gen().O(60)
        for _ in range(4):
            x = (1 - (1 - 4*x).sqrt())/2
        total = 0
        for q in equation:
            total, x = total + x.parent()(q.list())*x, x.derivative()
        print(len(equation) - 1, total == 0, total.prec() > 40)
    """
    # The 16 conjugates are 1/2 plus or minus one of 8 square roots.
    assert output_of(program) == "9 True True\n"


@on_linux
def test_dropped_expansions_are_freed():
    program = """
        import gc
        gc.disable()
        found = [typed(K, 'sqrt(1 + k*x + y).truncate(700)[3, 3]', k=k) for k in range(2, 26)]
        print(found == [typed(K, 'binomial(1/2, 6)*20*k^3', k=k) for k in range(2, 26)])
    """
    assert output_of(program) == "True\n"


@on_linux
def test_flint_with_threads():
    program = """
        flint.ctx.threads = 2
        product = typed(K, '(1 + x + y)^260 * (1 + 2*x - y)^260')
        print(product[1, 0], product[520, 0] == 2**260, flint.ctx.threads)
    """
    assert output_of(program) == "780 True 2\n"


@on_linux
def test_a_child_ends_with_its_parent():
    program = """
        report = os.dup(1)
        apart(lambda: (os.write(report, b'up\\n'), time.sleep(300), os.write(report, b'alive')), 0)
    """
    with start(program) as process:
        assert process.stdout.readline() == "up\n"
        process.kill()
        # The pipe closes when the last process that holds it has ended.
        assert process.stdout.read() == ""


def test_work_in_a_child_process():
    a, b = ring(2).gens()
    power = (a / 3 + 10**30 * b + 1) ** 12

    def slowly():
        end = time.process_time() + 0.01
        while time.process_time() < end:
            pass
        return [(power, os.getpid()), 0 * a]

    (result, process), zero = apart(slowly, 0)
    assert (result, zero) == (power, 0) and process != os.getpid()
    assert apart(lambda: power**4, 0) == power**4
    with pytest.raises(ZeroDivisionError):
        apart(lambda: a / 0, 0)


@pytest.mark.parametrize("number", [signal.SIGKILL, signal.SIGTERM])
def test_a_child_that_is_killed(number):
    with pytest.raises(RuntimeError, match="killed from outside"):
        apart(lambda: os.kill(os.getpid(), number), 0)


@on_linux
def test_a_child_that_runs_out_of_memory():
    a, b = ring(2).gens()
    for kind in (MemoryError, SizeLimitError):
        with pytest.raises(kind, match="ran out of memory"):
            apart(lambda: (1 - a**10**5) * (1 - b**10**5) / ((1 - a) * (1 - b)), 0)


def test_limits_are_adjustable(K):
    f = typed(K, "1/(1 - x - 7*y)")
    PuiseuxSeriesField.options.max_terms = 100
    with pytest.raises(SizeLimitError, match="max_terms"):
        f.truncate(50)
    PuiseuxSeriesField.options.max_terms = 10**4
    assert f.truncate(50)[48, 1] == 49 * 7
    assert issubclass(SizeLimitError, ValueError)


def test_the_quick_proof_of_coprimality_agrees_with_the_gcd():
    random, answers = Random(0), set()

    def polynomial():
        terms = range(random.randint(1, 3))
        exponents = {(random.randrange(3), random.randrange(3)) for _ in terms}
        return ring(2).from_dict({exponent: random.randint(1, 5) for exponent in sorted(exponents)})

    for _ in range(300):
        common = polynomial() ** random.randint(0, 1)
        a, b = common * polynomial(), common * polynomial()
        answers.add((_are_plainly_coprime(a, b), a.gcd(b).is_constant()))
    assert answers == {(True, True), (False, False)}
