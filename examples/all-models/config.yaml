# Burundi under every bundled model. results/index.html compares them by leave-one-out prediction.
# The counts are WHO's confirmed cases (Global Health Observatory), and the populations the World Bank's.
seed: 2021
analyses:
  - name: burundi
    cases: burundi.csv
    from: 2012
    to: 2018
    models: [ndamuzi2021, aifuwa2020, kamgang_tchoumi, margiotta, osman2017, osman2017_seir]
