# The site's account and partition go under `slurm` in the analysis's config.yaml.
executor: slurm
jobs: 200
local-cores: 2  # for the trivial steps, which stay on the login node
retries: 2  # each with twice the memory and time; sampling resumes from its checkpoint
latency-wait: 60
slurm-status-command: squeue  # sacct hangs without an accounting database, and after scancel with one
