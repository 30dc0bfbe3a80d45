"""A file of boundaries: its features, the location that each one is, and their outlines on a page."""
