format: 1
analyses:
  - name: simulated
    cases: cases.csv
    covariates:
      - {name: rain, column: rainfall, lag: 2}
    interventions:
      - {name: spraying, rounds: rounds.csv}
    scenarios:
      - {name: two more rounds, rounds: {spraying: [2021-02-01, 2022-02-01]}}
    caveats: These counts are simulated. They describe no real place.
