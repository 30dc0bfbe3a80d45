format: 1
seed: 7
report: light
least_squares: {refits: 10}
sampling: {ensembles: 1, max_steps: 100}
analyses:
  - name: village
    cases: cases.csv
    column: cases
    location: Village
    population: 5000
    to: 2018
    models: [sis.yaml]
    tests: tested
    memory: true
    covariates:
      - {name: rain, column: rain, acts_on: beta}
    interventions:
      - {name: nets, rounds: [2016-07-01], acts_on: beta}
    scenarios:
      - {name: more nets, rounds: {nets: [2019-07-01]}}
    backtest: {origins: 1, horizon: 1}
    caveats: [The counts are invented.]
  - name: both
    cases: cases.csv
    column: cases
    location: all
    population: 5000
    models: [sis.yaml]
    pool: [R]
