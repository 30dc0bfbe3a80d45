"""A symbolic model, compiled into a lane-batched kernel."""
