format: 1
description: SEIRS, SEIS, SIRS and SIS people in one, and SEI mosquitoes; the recovered infect too
source: >-
  Kamgang & Tchoumi, A Model of the Dynamic of Transmission of Malaria, Integrating SEIRS, SEIS, SIRS and SIS
  Organization in the Host-Population, equation 2.1
include: malaria

populations:
  N_h: [S_h, E_h, I_h, R_h]
  N_v: [S_v, E_v, I_v]
infected: [E_h, I_h, R_h, E_v, I_v]

parameters:
  # Constant recruitment cannot make a population grow. Turnover at the birth rate gives the same shares.
  mu: {value: birth_rate, unit: per day, description: human turnover}
  Lambda_h: {value: mu * population, unit: people per day, description: human recruitment}
  d: {value: malaria_death_rate, unit: per day, description: deaths from malaria}
  delta_h: {value: 1 / latent_days, unit: per day, description: onset}
  xi: {value: 1 / infectious_days, unit: per day, description: recovery}
  gamma: {value: 1 / immune_days, unit: per day, description: loss of immunity}
  p: {value: 0.8, unit: share, description: infections with a latent stage, source: One of the paper's values.}
  pi: {value: 0.8, unit: share, description: recoveries that give immunity, source: One of the paper's values.}
  mu_v: {value: 1 / mosquito_days, unit: per day, description: mosquito deaths}
  delta_v: {value: 1 / incubation_days, unit: per day, description: end of incubation in the mosquito}
  Lambda_v: {value: mu_v * mosquitoes * population, unit: mosquitoes per day, description: mosquito recruitment}
  a: {value: bites, unit: per day, description: biting rate}
  m: {value: mosquito_to_human, unit: probability, description: transmission from mosquito to person}
  c: {value: human_to_mosquito, unit: probability, description: transmission from person to mosquito}
  c_tilde:
    value: c / 10
    unit: probability
    description: transmission from a recovered person to a mosquito
    source: The paper's range is a tenth of that of c.
  mosquitoes:
    value: >-
      R0_human_start * mu_v * (delta_h + mu) * (gamma + mu) * (delta_v + mu_v) * (d + mu + xi)
      / (a^2 * m * delta_v * (mu * (1 - p) + delta_h) * (c_tilde * pi * xi + c * (gamma + mu)))
    calibrates: R0_human_start
    unit: per person
    description: mosquito density
  # At the start, those touched are spread by the time spent in each stage, and mosquitoes are in balance with them.
  episode_days: p / delta_h + 1 / xi + pi / gamma
  force_on_mosquitoes: a * touched * (c / xi + c_tilde * pi / gamma) / episode_days
  carrier_share: force_on_mosquitoes / (force_on_mosquitoes + mu_v)

flows:
  recruitment: {to: S_h, rate: Lambda_h}
  latent_infection: {from: S_h, to: E_h, rate: p * a * m * S_h * I_v / N_h, infects: true}
  direct_infection: {from: S_h, to: I_h, rate: (1 - p) * a * m * S_h * I_v / N_h, infects: true}
  onset: {from: E_h, to: I_h, rate: delta_h * E_h}
  immune_recovery: {from: I_h, to: R_h, rate: pi * xi * I_h}
  plain_recovery: {from: I_h, to: S_h, rate: (1 - pi) * xi * I_h}
  waning: {from: R_h, to: S_h, rate: gamma * R_h}
  death_S_h: {from: S_h, rate: mu * S_h}
  death_E_h: {from: E_h, rate: mu * E_h}
  death_I_h: {from: I_h, rate: (mu + d) * I_h}
  death_R_h: {from: R_h, rate: mu * R_h}
  mosquito_recruitment: {to: S_v, rate: Lambda_v}
  mosquito_infection: {from: S_v, to: E_v, rate: a * (c * I_h + c_tilde * R_h) * S_v / N_h, infects: true}
  incubation: {from: E_v, to: I_v, rate: delta_v * E_v}
  death_S_v: {from: S_v, rate: mu_v * S_v}
  death_E_v: {from: E_v, rate: mu_v * E_v}
  death_I_v: {from: I_v, rate: mu_v * I_v}

initial:
  S_h: population * (1 - touched)
  E_h: population * touched * p / (delta_h * episode_days)
  I_h: population * touched / (xi * episode_days)
  R_h: population * touched * pi / (gamma * episode_days)
  S_v: population * mosquitoes * (1 - carrier_share)
  E_v: population * mosquitoes * carrier_share * mu_v / (delta_v + mu_v)
  I_v: population * mosquitoes * carrier_share * delta_v / (delta_v + mu_v)

observe: {incidence: [onset, direct_infection], positive: [I_h, R_h], among: N_h}
varies: m
levers: [a, mosquitoes, m, c, infectious_days]

quantities:
  zeta: sqrt(mu / (mu + d))  # elimination is certain where R0 is below it (theorem 4.1)

presets:
  paper:
    description: A point inside the ranges of section 5. The paper gives no delta_v and no starting state; those are ours.
    parameters:
      {Lambda_h: 1000 / (55 * 365), mu: 1 / (55 * 365), gamma: 0.0014, delta_h: 0.09, xi: 0.0036, d: 3.4e-4, a: 0.4,
       m: 0.0018, p: 0.8, pi: 0.8, Lambda_v: 400, mu_v: 0.04, delta_v: 0.09, c: 0.5, c_tilde: 0.05}
    initial: {S_h: 900, E_h: 0, I_h: 100, R_h: 0, S_v: 9900, E_v: 0, I_v: 100}
  SIS: {description: Little latency and little immunity., based_on: paper, parameters: {p: 0.1, pi: 0.1}}
  SIRS: {description: Little latency and much immunity., based_on: paper, parameters: {p: 0.1, pi: 0.9}}
  SEIS: {description: Much latency and little immunity., based_on: paper, parameters: {p: 0.9, pi: 0.1}}
  SEIRS: {description: Much latency and much immunity., based_on: paper, parameters: {p: 0.9, pi: 0.9}}
