"""Certified analytic continuation of a series in one variable, along its curve."""
