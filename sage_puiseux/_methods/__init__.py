"""The methods of the field and of its elements, by topic."""
