"""Random runs that are too long for the tests: ``python tests/benchmarks/endurance.py [part]``."""

import sys
from collections import Counter
from itertools import cycle
from random import Random
from time import perf_counter

import harness  # noqa: F401
from cysignals.alarm import AlarmInterrupt, alarm, cancel_alarm
from growth_checks import check_random_case
from histories import FAMILIES, Histories
from hypothesis import HealthCheck, seed, settings
from hypothesis.stateful import run_state_machine_as_test
from interrupts import interrupts
from quadrant_models import random_model

from sage_puiseux import LinearDDE, SizeLimitError

PATIENCE = 30


def histories(steps=10000):
    start = perf_counter()
    options = settings(
        max_examples=5,
        stateful_step_count=40,
        deadline=None,
        database=None,
        suppress_health_check=list(HealthCheck),
    )
    for family in cycle(FAMILIES):
        machine = seed(Histories.steps)(lambda family=family: Histories(family))
        run_state_machine_as_test(machine, settings=options)
        print(f"{Histories.steps} answers agree, after {perf_counter() - start:.0f} s", flush=True)
        if Histories.steps >= steps:
            break


def models(count=500):
    random, counts, longest = Random(0), Counter(), Counter()
    for _ in range(count):
        steps, start = random_model(random), perf_counter()
        try:
            alarm(PATIENCE)
            status = LinearDDE.from_steps(steps).solve().status
        except (SizeLimitError, AlarmInterrupt) as error:
            status = f"{type(error).__name__} for {steps}"
        cancel_alarm()
        counts[status] += 1
        longest[status] = max(longest[status], perf_counter() - start)
    for status, number in counts.most_common():
        print(f"{status}: {number} models, in {longest[status]:.2f} s at most")


def growth(count=100):
    start = perf_counter()
    for number in range(count):
        check_random_case(number)
    print(f"{count} series agree with their values and growth, in {perf_counter() - start:.0f} s")


if __name__ == "__main__":
    parts = {"histories": histories, "models": models, "growth": growth, "interrupts": interrupts}
    for part in sys.argv[1:] or parts:
        parts[part]()
