"""Stage 2: where a file's table is, and each column's role."""
