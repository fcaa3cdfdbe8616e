"""A plan as records and text, in the user's own names and units."""
