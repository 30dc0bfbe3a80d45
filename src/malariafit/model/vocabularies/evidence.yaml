# A fit gains each of these with the key that it names, and takes changes to it under `parameters`.
testing_power:
  prior: uniform
  min: 0
  max: 1
  description: power of testing effort to which reporting is in proportion (with `tests`)
  source: From no effect of more testing, to cases that rise in step with it.
survey_noise:
  value: 0.25
  unit: on the logit scale
  description: scatter of a survey beyond binomial (with `surveys`)
  source: >-
    Our judgement. Surveys are clustered (Malawi's intervals in Tangena et al. 2023 are those of 190 to 550
    children), and they sample children while the model has no ages.
memory_power:
  prior: uniform
  min: 0
  max: 1
  unit: share
  description: power of the last count's ratio to its expected value that carries over (with `memory`)
  source: From no memory to a random walk.
