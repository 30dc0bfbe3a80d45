"""Stage 4: one location's series, put together from records."""
