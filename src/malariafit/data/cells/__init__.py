"""Stage 1: what one cell says."""
