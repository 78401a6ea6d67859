"""The small-step models in the quadrant, by the criteria of Bousquet-Mélou and Mishna."""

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
