# One fully stated posterior, on which samplers are checked and timed. Its priors are round numbers, not the defaults.
# The counts are WHO's confirmed cases (Global Health Observatory), and the populations the World Bank's.
seed: 2021
analyses:
  - name: reference
    cases: burundi.csv
    from: 2012
    to: 2018
    models: [ndamuzi2021]
    varies: {parameter: b, yearly_step: 0.3}
    parameters:
      alpha_h: 0.038377 / 365.25
      mu_h: 0.007766 / 365.25
      eta: 1e-5
      delta: 0.1
      mu_v: 0.1
      sigma: 0.3
      b: 0.1
      c: 0.2
      R0_human_start: R0_start^2
      R0_start: {prior: lognormal, median: 1.5, sigma: 0.6, description: R0 in the first year}
      infectious_days: {prior: lognormal, median: 60, sigma: 0.5}
      immune_days: {prior: lognormal, median: 90, sigma: 0.7}
      reporting: {prior: logitnormal, mu: 0, sigma: 1}
      noise: {prior: lognormal, median: 0.15, sigma: 0.6}
      touched: {prior: logitnormal, mu: -4, sigma: 3}
