"""emcee on any target whose prior is a standard normal: warm-up, stopping and checkpoints. It knows no malaria."""
