cores: all
keep-going: true  # one failed fit does not stop the others
rerun-incomplete: true  # after a kill, just run again
nolock: true  # the Snakefile takes a lock of its own, which no kill can leave behind
scheduler: greedy  # the default solves a linear program for each batch of jobs
