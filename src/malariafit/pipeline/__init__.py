"""The workflow: `plan` writes slices, `jobs` read them, and `launch` runs both."""
