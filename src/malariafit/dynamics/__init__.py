"""What a model's equations imply: R0, equilibria, stability, sensitivity and trajectories."""
