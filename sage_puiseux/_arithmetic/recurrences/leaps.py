"""
Far terms of a linear recurrence with integer polynomials as coefficients, without the nearer ones.

A *state* is an integer matrix over a denominator. Each column holds the last terms of one sequence,
the newest first.
"""

from collections.abc import Sequence
from math import log2

from flint import fmpq, fmpz, fmpz_mat, fmpz_poly
from flint.utils.flint_exceptions import DomainError

from ..._base.progress import progress
from ..flint.sizes import Size

State = tuple[fmpz_mat, fmpz]
Matrix = list[list[fmpz_poly]]

# So many steps are multiplied as polynomials, once for all leaves of the tree of products.
_LEAF = 16
_PIECES, _BITS_OF_A_PIECE = 8, 2**29
_EXPONENTIAL = 10**5


def by_halving(denominator: fmpz_poly, numerator: fmpz_poly, index: int) -> fmpq:
    """Return a coefficient of a quotient, by the method of Bostan and Mori."""
    for _ in progress(range(index.bit_length()), "halvings"):
        height, length = denominator.height_bits(), denominator.length()
        if height > _EXPONENTIAL:
            Size(4 * length, height * index // 2).require()
        even, odd = (fmpz_poly(denominator.coeffs()[i::2]) for i in (0, 1))
        low, high = (fmpz_poly(numerator.coeffs()[i::2]) for i in (0, 1))
        end = index // 2 + 1
        if index % 2:
            numerator = high.mul_low(even, min(end, length)) - low.mul_low(odd, min(end, length))
        else:
            numerator = (low * even - (high * odd).left_shift(1)).truncate(min(end, length))
        index //= 2
        # Of the last square only the constant term counts, and that only as a divisor.
        even, odd = even.truncate(min(end, length)), odd.truncate(min(end - 1, length))
        denominator = even * even - (odd * odd).left_shift(1)
    return fmpq(numerator[0], denominator[0])


def seconds_for_splitting(size: int, degree: int, start: int, end: int) -> float:
    bits = (end - start) * max(degree, 1) * log2(end + 2)
    return 1.2e-11 * size**2 * (1 + size / 8) * bits * log2(bits + 2) ** 2 + 2e-4 * size**3


def _leaf(matrix: Matrix, divisor: fmpz_poly) -> tuple[list[fmpz_poly], fmpz_poly]:
    """Return the entries of the product of the next steps, and its divisor."""
    for doubling in range(_LEAF.bit_length() - 1):
        later = fmpz_poly([2**doubling, 1])
        columns = list(zip(*matrix, strict=True))
        rows = [[entry(later) for entry in row] for row in matrix]
        matrix = [
            [
                sum((a * b for a, b in zip(row, column, strict=True)), 0 * later)
                for column in columns
            ]
            for row in rows
        ]
        divisor = divisor * divisor(later)
    return [entry for row in matrix for entry in row], divisor


def _reduced(state: fmpz_mat, denominator: fmpz, divisor: fmpz) -> State:
    try:
        return state / divisor, denominator
    except DomainError:
        common = divisor.gcd(fmpz_poly(state.entries()).content())
        return state / common, denominator * (divisor / common)


def by_splitting(matrix: Matrix, divisor: fmpz_poly, state: State, start: int, end: int) -> State:
    """
    Apply ``matrix(n)/divisor(n)`` for ``start <= n < end``, by binary splitting.

    The products are longer than the terms by a logarithm. So they are made in pieces, after each of
    which the state is reduced.
    """
    size, (leaf, leaf_divisor) = len(matrix), _leaf(matrix, divisor)

    def product(entries: Sequence[fmpz_poly], below: fmpz_poly, steps: range) -> State:
        if len(steps) == 1:
            n = fmpz(steps[0])
            return fmpz_mat(size, size, [entry(n) for entry in entries]), below(n)
        a, c = product(entries, below, steps[: len(steps) // 2])
        b, d = product(entries, below, steps[len(steps) // 2 :])
        return b * a, c * d

    leaves = range(start, end - _LEAF + 1, _LEAF)
    bits = size**2 * len(leaves) * int(leaf_divisor(end)).bit_length()
    length = 1 + len(leaves) // max(_PIECES, bits // _BITS_OF_A_PIECE)
    pieces = [(leaf, leaf_divisor, leaves[i : i + length]) for i in range(0, len(leaves), length)]
    single = [entry for row in matrix for entry in row]
    pieces.append((single, divisor, range(start + _LEAF * len(leaves), end)))
    for entries, below, steps in progress(pieces, "products"):
        if steps:
            factor, scale = product(entries, below, steps)
            state = _reduced(factor * state[0], state[1], scale)
            height = max(entry.bit_length() for entry in state[0].entries())
            Size(len(state[0].entries()), height * end // steps.stop).require()
    return state
