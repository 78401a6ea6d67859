"""Branches and Newton polygons of plane curves."""

from ._branch import Branch
from ._branches import branches, plot_branches
from ._polygon import NewtonPolygon, NewtonSegment, newton_polygon

__all__ = [
    "Branch",
    "NewtonPolygon",
    "NewtonSegment",
    "branches",
    "newton_polygon",
    "plot_branches",
]
