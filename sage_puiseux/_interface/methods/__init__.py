"""The public methods beyond arithmetic and terms, by topic."""
