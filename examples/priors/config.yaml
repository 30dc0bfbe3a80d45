# The same counts under two defensible sets of priors. The gap between their R0s is the main limit of the method.
# The counts are WHO's confirmed cases (Global Health Observatory), and the populations the World Bank's.
seed: 2021
analyses:
  - name: default
    cases: burundi.csv
    from: 2012
    to: 2018
  - name: untreated
    cases: burundi.csv
    from: 2012
    to: 2018
    parameters:
      infectious_days:
        {prior: lognormal, median: 240, sigma: 0.2,
         source: "Untreated infections: 195 days in malariasimulation, about 280 in Kamgang & Tchoumi."}
      immune_days:
        {prior: lognormal, median: 800, sigma: 0.4, source: "Acquired immunity: 370 days and up in Kamgang & Tchoumi."}
