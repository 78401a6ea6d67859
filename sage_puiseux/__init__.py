"""Exact multivariate algebraic Puiseux series for SageMath."""

# Sage's modules import each other in circles, which resolve only if this one comes first.
import sage.rings.integer  # noqa: F401

from . import _parametric_field  # noqa: F401
from ._base.options import SizeLimitError
from .approximate import (
    approximate_roots,
    expand_root,
    is_quasi_ordinary,
    newton_equation,
    power_series_roots,
)
from .asymptotics import AsymptoticCase, AsymptoticEquation, asymptotic_cases
from .curves import Branch, NewtonPolygon, NewtonSegment, branches, newton_polygon, plot_branches
from .edges import AdmissibleEdge, admissible_edges, newton_puiseux, plot_newton_polytope
from .element import PuiseuxSeriesFieldElement
from .field import PuiseuxSeriesField
from .orders import common_field, compatible_expansions, fan_cells, plot_fan, series_roots
from .walks import Certificate, LinearDDE, OrbitEquation, OrbitSumResult

__all__ = [
    "AdmissibleEdge",
    "AsymptoticCase",
    "AsymptoticEquation",
    "Branch",
    "Certificate",
    "LinearDDE",
    "NewtonPolygon",
    "NewtonSegment",
    "OrbitEquation",
    "OrbitSumResult",
    "PuiseuxSeriesField",
    "PuiseuxSeriesFieldElement",
    "SizeLimitError",
    "admissible_edges",
    "approximate_roots",
    "asymptotic_cases",
    "branches",
    "common_field",
    "compatible_expansions",
    "expand_root",
    "fan_cells",
    "is_quasi_ordinary",
    "newton_equation",
    "newton_polygon",
    "newton_puiseux",
    "plot_branches",
    "plot_fan",
    "plot_newton_polytope",
    "power_series_roots",
    "series_roots",
]
