# Influenza in a boarding school: boys in bed each day (British Medical Journal, 4 March 1978).
seed: 2021
analyses:
  - name: school
    cases: in_bed.csv
    location: Boarding school
    population: 763
    models: [sir.yaml]
