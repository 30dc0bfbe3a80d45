seed: 2021
analyses:
  - name: malawi
    cases: cases.csv
    location: Malawi
    population: population.csv
