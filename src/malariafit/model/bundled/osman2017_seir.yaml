format: 1
description: SEIR people with no mosquitoes, and immunity for life
source: >-
  Osman & Adu (2017), Simple Mathematical Model for Malaria Transmission, Journal of Advances in Mathematics and
  Computer Science, doi:10.9734/JAMCS/2017/37843, equation 2.1
include: malaria

populations:
  N: [S, E, I, R]
infected: [E, I]

parameters:
  # Constant recruitment cannot make a population grow. Turnover at the birth rate gives the same shares.
  mu: {value: birth_rate, unit: per day, description: human turnover}
  Lambda: {value: mu * population, unit: people per day, description: recruitment}
  delta: {value: malaria_death_rate, unit: per day, description: deaths from malaria}
  alpha_1: {value: 1 / latent_days, unit: per day, description: onset}
  alpha_2: {value: 1 / infectious_days, unit: per day, description: recovery}
  beta:
    value: R0_human_start * (alpha_1 + mu) * (alpha_2 + mu + delta) / (alpha_1 * population)
    calibrates: R0_human_start
    unit: per person per day
    description: transmission
  # At the start, those touched are spread by the time spent in each stage; the last stage lasts for life.
  episode_days: 1 / alpha_1 + 1 / alpha_2 + 1 / mu

flows:
  recruitment: {to: S, rate: Lambda}
  infection: {from: S, to: E, rate: beta * S * I, infects: true}
  onset: {from: E, to: I, rate: alpha_1 * E}
  recovery: {from: I, to: R, rate: alpha_2 * I}
  death_S: {from: S, rate: mu * S}
  death_E: {from: E, rate: mu * E}
  death_I: {from: I, rate: (mu + delta) * I}
  death_R: {from: R, rate: mu * R}

initial:
  S: population * (1 - touched)
  E: population * touched / (alpha_1 * episode_days)
  I: population * touched / (alpha_2 * episode_days)
  R: population * touched / (mu * episode_days)

observe: {incidence: [onset], positive: [I], among: N}
varies: beta
levers: [beta, infectious_days]

presets:
  paper:
    description: Table 3.
    parameters: {Lambda: 1.2, beta: 0.001, alpha_1: 0.1, alpha_2: 0.0035, mu: 0.03, delta: 0.089}
    initial: {S: 0.83, E: 0.08, I: 0.07, R: 0.02}
