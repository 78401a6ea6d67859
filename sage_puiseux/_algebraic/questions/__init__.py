"""Decisions about all terms at once: finiteness, rationality and subfields."""
