format: 1
description: SEIRS people and SI mosquitoes, with mass action
source: >-
  Aifuwa (2020), Modelling the Transmission Dynamics of Malaria Using SEIRS Model, BSc project, Mountain Top
  University, equation 3.1.1
include: malaria

populations:
  N_h: [S_h, E_h, I_h, R_h]
  N_m: [S_m, I_m]
infected: [E_h, I_h, I_m]

parameters:
  # Constant recruitment cannot make a population grow. Turnover at the birth rate gives the same shares.
  mu_h: {value: birth_rate, unit: per day, description: human turnover}
  Lambda_h: {value: mu_h * population, unit: people per day, description: human recruitment}
  delta_h: {value: malaria_death_rate, unit: per day, description: deaths from malaria}
  alpha_h: {value: 1 / latent_days, unit: per day, description: onset}
  gamma_h: {value: 1 / infectious_days, unit: per day, description: recovery}
  omega: {value: 1 / immune_days, unit: per day, description: loss of immunity}
  mu_m: {value: 1 / mosquito_days, unit: per day, description: mosquito deaths}
  Lambda_m: {value: mu_m * mosquitoes * population, unit: mosquitoes per day, description: mosquito recruitment}
  beta_h: {value: bites * mosquito_to_human / population, unit: per mosquito per day, description: infection of people}
  beta_m: {value: bites * human_to_mosquito / population, unit: per person per day, description: infection of mosquitoes}
  force_on_people: beta_h * population
  force_on_mosquitoes: beta_m * population
  mosquitoes:
    value: >-
      R0_human_start * mu_m * (gamma_h + mu_h + delta_h) * (alpha_h + mu_h)
      / (alpha_h * force_on_people * force_on_mosquitoes)
    calibrates: R0_human_start
    unit: per person
    description: mosquito density
  # At the start, those touched are spread by the time spent in each stage, and mosquitoes are in balance with them.
  episode_days: 1 / alpha_h + 1 / gamma_h + 1 / omega
  infectious_share: touched / (gamma_h * episode_days)
  carrier_share: force_on_mosquitoes * infectious_share / (force_on_mosquitoes * infectious_share + mu_m)

flows:
  recruitment: {to: S_h, rate: Lambda_h}
  infection: {from: S_h, to: E_h, rate: beta_h * S_h * I_m, infects: true}
  onset: {from: E_h, to: I_h, rate: alpha_h * E_h}
  recovery: {from: I_h, to: R_h, rate: gamma_h * I_h}
  waning: {from: R_h, to: S_h, rate: omega * R_h}
  death_S_h: {from: S_h, rate: mu_h * S_h}
  death_E_h: {from: E_h, rate: mu_h * E_h}
  death_I_h: {from: I_h, rate: (mu_h + delta_h) * I_h}
  death_R_h: {from: R_h, rate: mu_h * R_h}
  mosquito_recruitment: {to: S_m, rate: Lambda_m}
  mosquito_infection: {from: S_m, to: I_m, rate: beta_m * S_m * I_h, infects: true}
  death_S_m: {from: S_m, rate: mu_m * S_m}
  death_I_m: {from: I_m, rate: mu_m * I_m}

initial:
  S_h: population * (1 - touched)
  E_h: population * touched / (alpha_h * episode_days)
  I_h: population * infectious_share
  R_h: population * touched / (omega * episode_days)
  S_m: population * mosquitoes * (1 - carrier_share)
  I_m: population * mosquitoes * carrier_share

observe: {incidence: [onset], positive: [I_h], among: N_h}
varies: beta_h
levers: [bites, mosquitoes, beta_h, beta_m, infectious_days]

presets:
  paper:
    description: Table 3.1. The paper's appendix simulates with gamma_h 0.2 instead.
    parameters:
      {Lambda_h: 0.05, beta_h: 0.005, mu_h: 5.48e-5, omega: 0.01, alpha_h: 0.0588235294, gamma_h: 0.05,
       delta_h: 0.001, Lambda_m: 100, beta_m: 0.004, mu_m: 0.0666667}
    initial: {S_h: 800, E_h: 300, I_h: 150, R_h: 0, S_m: 1000, I_m: 500}
