"""The small-step models in the quadrant, by the criteria of Bousquet-Mélou and Mishna."""

from fractions import Fraction
from itertools import combinations, product

STEPS = [step for step in product((-1, 0, 1), repeat=2) if any(step)]


def is_trivial(steps):
    """Tell whether the walks stay on an axis or at the origin, or only one wall constrains them."""
    lacks_a_direction = any(
        all(s * step[i] <= 0 for step in steps) for i in (0, 1) for s in (1, -1)
    )
    is_stuck = all(min(step) < 0 for step in steps)
    return (
        lacks_a_direction
        or is_stuck
        or any(all(s * (i - j) >= 0 for i, j in steps) for s in (1, -1))
    )


def small_step_models():
    """Return one of each pair of mirror images."""
    subsets = (steps for size in range(1, 9) for steps in combinations(STEPS, size))
    return sorted(
        {min(s, tuple(sorted((j, i) for i, j in s))) for s in subsets if not is_trivial(s)}
    )


def random_model(random):
    """Return 3 to 5 steps in {-2, ..., 2}^2."""
    steps = [(i, j) for i in range(-2, 3) for j in range(-2, 3) if i or j]
    return random.sample(steps, random.randint(3, 5))


def _uses_every_step(steps):
    """Tell whether each step occurs in some walk. A box of side 8 has room for that."""
    seen, pending, used = {(0, 0)}, [(0, 0)], set()
    while pending and len(used) < len(steps):
        i, j = pending.pop()
        for a, b in steps:
            if min(i + a, j + b) >= 0:
                used.add((a, b))
                if max(i + a, j + b) < 8 and (i + a, j + b) not in seen:
                    seen.add((i + a, j + b))
                    pending.append((i + a, j + b))
    return len(used) == len(steps)


def _one_wall_implies_the_other(steps):
    """By Farkas's lemma, y >= 0 implies x >= 0 if i >= a*j for all steps and one a >= 0."""
    ratios = {Fraction(0)} | {Fraction(i, j) for i, j in steps if i * j > 0}
    return any(all(i >= a * j for i, j in steps) for a in ratios)


def large_step_models():
    """Return those with steps in {-2, ..., 1}^2 and a step of length 2, without mirror images."""
    every = [step for step in product(range(-2, 2), repeat=2) if any(step)]
    found = []
    for size in range(1, len(every) + 1):
        for steps in combinations(every, size):
            mirror = tuple(sorted((j, i) for i, j in steps))
            if (
                steps <= mirror
                and min(map(min, steps)) == -2
                and not any(map(_one_wall_implies_the_other, (steps, mirror)))
                and _uses_every_step(steps)
            ):
                found.append(steps)
    return found
