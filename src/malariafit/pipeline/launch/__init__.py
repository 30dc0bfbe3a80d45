"""Around Snakemake: starting it, the lock, the terminal, and what jobs ask of a cluster."""
