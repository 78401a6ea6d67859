"""Orders, cones and Newton polygons. This layer knows no series."""
