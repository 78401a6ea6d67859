"""Branches and Newton polygons of plane curves."""

from ._branch import Branch
from ._branches import branches, plot_branches
from ._germ import CurveGerm, curve_germ
from ._polygon import NewtonPolygon, NewtonSegment, newton_polygon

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
