"""New series from old, node by node: substitutions, derivatives, conjugates and slices."""
