"""Stage 3: one measure of a table as dated, located records."""
