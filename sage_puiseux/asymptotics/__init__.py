"""Asymptotic equations, and the dominant term of a polynomial by cases, after van der Hoeven."""

from ._case import AsymptoticCase
from ._cases import asymptotic_cases
from ._equations import AsymptoticEquation

__all__ = ["AsymptoticCase", "AsymptoticEquation", "asymptotic_cases"]
