"""How far to trust a fit, and what follows from it."""
