"""From a polynomial to its roots, and from a series to its polynomial."""
