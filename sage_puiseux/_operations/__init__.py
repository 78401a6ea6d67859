"""The algorithms that need a field and its base: factors, systems, substitution, guessing."""
