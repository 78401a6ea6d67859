"""What Sage's coercion model asks of a field."""
