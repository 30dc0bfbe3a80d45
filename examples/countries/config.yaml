seed: 2021
analyses:
  - name: rwanda
    cases: cases.csv
    location: Rwanda
    from: 2012
    to: 2018
  - name: uganda
    cases: cases.csv
    location: Uganda
    from: 2012
    to: 2018
