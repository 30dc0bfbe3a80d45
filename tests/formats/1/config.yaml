format: 1
seed: 7
report: light
projection_years: 2
least_squares: {refits: 10}
slurm: {account: lab, partition: short}
analyses:
  - name: village
    cases: cases.csv
    location: Village
    population: 5000
    from: 2015
    to: 2018
    models: [sis.yaml]
    parameters:
      reporting: {prior: uniform, min: 0.3, max: 0.9}
    varies: false
    scenarios:
      - {name: nets, from: 2019-07-01, multiply: {beta: 0.7}}
    caveats: [The counts are invented.]
    sampling: {ensembles: 1, max_steps: 100}
