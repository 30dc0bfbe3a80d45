"""From malaria case counts to a fitted transmission model and a posterior of R0."""

__version__ = "0.1.0"
