# Every model inherits these two, unless it defines them itself.
reporting:
  prior: logitnormal
  mu: 0
  sigma: 1
  unit: share
  description: share of cases that are reported
  source: Weakly informative.
noise:
  prior: lognormal
  median: 0.1
  sigma: 0.7
  shift: 0.05
  unit: share of the count
  description: scatter of the counts beyond Poisson
  source: National counts are not good to 5%; WHO's own releases differ on Burundi by up to 15%.
