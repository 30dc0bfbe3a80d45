# The keys are described in docs/config.md.
format: 1
seed: 2021
analyses:
  - name: burundi
    cases: data/burundi.csv
    location: Burundi
    from: 2012
    to: 2018  # the file's later years are held out, to score the projection
    models: [ndamuzi2021]
    alternatives:  # each is a whole fit, with these keys replaced
      - {name: tests and surveys, tests: data/burundi_tests.csv, surveys: data/burundi_surveys.csv}
      - name: untreated infections
        parameters:
          infectious_days: {prior: lognormal, median: 240, sigma: 0.2}
          immune_days: {prior: lognormal, median: 800, sigma: 0.4}
      - {name: silent reservoir, models: [falciparum]}
    caveats:
      - >-
        These are WHO's confirmed cases, with World Bank populations, and not the ministry's yearbooks that Ndamuzi &
        Gahungu used. WHO revises them: an earlier release gave 7,670,177 for 2017.
      - For 2016 Burundi reported 8,793,176 cases, while WHO estimates 2,604,526. Part of the rise is more testing.
