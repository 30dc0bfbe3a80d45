format: 1
description: SEIR people and SEI mosquitoes, with mass action and immunity for life
source: >-
  Osman & Adu (2017), Simple Mathematical Model for Malaria Transmission, Journal of Advances in Mathematics and
  Computer Science, doi:10.9734/JAMCS/2017/37843, equation 4.1, with people and mosquitoes infecting each other as
  its text describes
include: malaria

populations:
  N_H: [S_H, E_H, I_H, R_H]
  N_V: [S_V, E_V, I_V]
infected: [E_H, I_H, E_V, I_V]

parameters:
  # Constant recruitment cannot make a population grow. Turnover at the birth rate gives the same shares.
  mu_H: {value: birth_rate, unit: per day, description: human turnover}
  Lambda_H: {value: mu_H * population, unit: people per day, description: human recruitment}
  delta: {value: malaria_death_rate, unit: per day, description: deaths from malaria}
  alpha_1H: {value: 1 / latent_days, unit: per day, description: onset}
  alpha_2H: {value: 1 / infectious_days, unit: per day, description: recovery}
  mu_V: {value: 1 / mosquito_days, unit: per day, description: mosquito deaths}
  alpha_1V: {value: 1 / incubation_days, unit: per day, description: end of incubation in the mosquito}
  Lambda_V: {value: mu_V * mosquitoes * population, unit: mosquitoes per day, description: mosquito recruitment}
  beta_H: {value: bites * mosquito_to_human / population, unit: per mosquito per day, description: infection of people}
  beta_V: {value: bites * human_to_mosquito / population, unit: per person per day, description: infection of mosquitoes}
  force_on_people: beta_H * population
  force_on_mosquitoes: beta_V * population
  mosquitoes:
    value: >-
      R0_human_start * mu_V * (alpha_1V + mu_V) * (alpha_1H + mu_H) * (alpha_2H + mu_H + delta)
      / (alpha_1H * alpha_1V * force_on_people * force_on_mosquitoes)
    calibrates: R0_human_start
    unit: per person
    description: mosquito density
  # At the start, those touched are spread by the time spent in each stage (the last lasts for life), and mosquitoes
  # are in balance with them.
  episode_days: 1 / alpha_1H + 1 / alpha_2H + 1 / mu_H
  infectious_share: touched / (alpha_2H * episode_days)
  carrier_share: force_on_mosquitoes * infectious_share / (force_on_mosquitoes * infectious_share + mu_V)

flows:
  recruitment: {to: S_H, rate: Lambda_H}
  infection: {from: S_H, to: E_H, rate: beta_H * S_H * I_V, infects: true}
  onset: {from: E_H, to: I_H, rate: alpha_1H * E_H}
  recovery: {from: I_H, to: R_H, rate: alpha_2H * I_H}
  death_S_H: {from: S_H, rate: mu_H * S_H}
  death_E_H: {from: E_H, rate: mu_H * E_H}
  death_I_H: {from: I_H, rate: (mu_H + delta) * I_H}
  death_R_H: {from: R_H, rate: mu_H * R_H}
  mosquito_recruitment: {to: S_V, rate: Lambda_V}
  mosquito_infection: {from: S_V, to: E_V, rate: beta_V * S_V * I_H, infects: true}
  incubation: {from: E_V, to: I_V, rate: alpha_1V * E_V}
  death_S_V: {from: S_V, rate: mu_V * S_V}
  death_E_V: {from: E_V, rate: mu_V * E_V}
  death_I_V: {from: I_V, rate: mu_V * I_V}

initial:
  S_H: population * (1 - touched)
  E_H: population * touched / (alpha_1H * episode_days)
  I_H: population * infectious_share
  R_H: population * touched / (mu_H * episode_days)
  S_V: population * mosquitoes * (1 - carrier_share)
  E_V: population * mosquitoes * carrier_share * mu_V / (alpha_1V + mu_V)
  I_V: population * mosquitoes * carrier_share * alpha_1V / (alpha_1V + mu_V)

observe: {incidence: [onset], positive: [I_H], among: N_H}
varies: beta_H
levers: [bites, mosquitoes, beta_H, beta_V, infectious_days]

presets:
  paper:
    description: Table 4.
    parameters:
      {Lambda_H: 1.2, Lambda_V: 0.7, alpha_1H: 0.1, alpha_2H: 0.0035, mu_H: 0.01146, delta: 0.068, alpha_1V: 0.083,
       mu_V: 0.05, beta_H: 0.00638, beta_V: 0.0696}
    initial: {S_H: 0.8, E_H: 0.1, I_H: 0.08, R_H: 0.02, S_V: 0.7, E_V: 0.2, I_V: 0.1}
