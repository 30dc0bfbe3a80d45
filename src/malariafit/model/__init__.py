"""Model files, read into a checked symbolic model."""
