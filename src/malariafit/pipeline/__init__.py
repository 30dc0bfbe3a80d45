"""The config, the plan of a run, and its jobs: files in, files out."""
