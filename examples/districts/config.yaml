format: 1
report: light
sampling: {ensembles: 2}
analyses:
  - name: simulated
    cases: cases.csv
    location: all
    map: map.geojson
    varies: false  # only rain and spraying changed transmission
    covariates:
      - {name: rain, column: rainfall, lag: 2}
    interventions:
      - {name: spraying, rounds: rounds.csv}
    pool: [spraying_effect]
    caveats: These counts are simulated, and the map is drawn. They describe no real place.
