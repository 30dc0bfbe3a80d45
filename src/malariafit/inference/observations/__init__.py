"""What turns a solved model into what was measured. Each kind is one file."""
