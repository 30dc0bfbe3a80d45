"""Users' files, read into one tidy series."""
