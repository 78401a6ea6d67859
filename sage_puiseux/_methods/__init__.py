"""The public methods of a series beyond arithmetic and terms, by topic."""
