"""Actions, comparisons and maps, for the coercion model of Sage."""
