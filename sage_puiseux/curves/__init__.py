"""Branches and Newton polygons of plane curves."""

from ._branches import branches, plot_branches
from .branch import Branch
from .germ import CurveGerm, curve_germ
from .polygon import NewtonPolygon, NewtonSegment, newton_polygon

__all__ = [
    "Branch",
    "CurveGerm",
    "NewtonPolygon",
    "NewtonSegment",
    "branches",
    "curve_germ",
    "newton_polygon",
    "plot_branches",
]
