# With `imported`. The data set it, and a scenario may multiply it.
imported:
  imported_infections:
    value: 0
    unit: per day
    description: infections from outside, for each person (set in each period from `imported`)
# Each intervention and covariate gains these, with its own name in front, and takes changes under `parameters`.
intervention:
  effect:
    prior: normal
    mean: 0
    sd: 1
    description: fall in the log of its parameter just after a round
    source: Our judgement. It is centred on no effect, so the data must show one, and reaches a cut of 86%.
  half_life_days:
    prior: lognormal
    median: 240
    sigma: 0.7
    unit: days
    description: time in which that effect halves
    source: Our judgement, spanning two months (a short-lived insecticide) to over two years (a net).
covariate:
  effect:
    prior: normal
    mean: 0
    sd: 0.5
    description: rise in the log of its parameter for one standard deviation
    source: Weakly informative, and centred on no effect.
