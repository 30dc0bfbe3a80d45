"""What makes parameters change in time. Each kind is one file."""
