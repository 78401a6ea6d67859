"""Asymptotic equations, and the dominant term of a polynomial by cases, after van der Hoeven."""

from .cases import AsymptoticCase, asymptotic_cases
from .equations import AsymptoticEquation

__all__ = ["AsymptoticCase", "AsymptoticEquation", "asymptotic_cases"]
