"""One module for each rule, whose `run` takes paths: files in, files out."""
