format: 1
description: SEIRS people and SI mosquitoes, with births and deaths (the Burundi paper)
source: >-
  Ndamuzi & Gahungu (2021), Mathematical Modeling of Malaria Transmission Dynamics: Case of Burundi, Journal of
  Applied Mathematics and Physics 9, 2447-2460, equation 1
include: malaria

populations:
  N_h: [S_h, L_h, I_h, R_h]
  N_v: [S_v, I_v]
infected: [L_h, I_h, I_v]

parameters:
  alpha_h: {value: birth_rate, unit: per day, description: human births}
  mu_h: {value: death_rate, unit: per day, description: human deaths}
  eta: {value: malaria_death_rate, unit: per day, description: deaths from malaria}
  delta: {value: 1 / latent_days, unit: per day, description: onset}
  lambda: {value: 1 / infectious_days, unit: per day, description: recovery}
  gamma: {value: 1 / immune_days, unit: per day, description: loss of immunity}
  mu_v: {value: 1 / mosquito_days, unit: per day, description: mosquito deaths}
  alpha_v: {value: mu_v + alpha_h - mu_h, unit: per day, description: mosquito births (in step with people)}
  sigma: {value: bites, unit: per day, description: biting rate}
  b: {value: mosquito_to_human, unit: probability, description: transmission from mosquito to person}
  c: {value: human_to_mosquito, unit: probability, description: transmission from person to mosquito}
  mosquitoes:
    value: R0_human_start * mu_v * (eta + mu_h + lambda) * (mu_h + delta) / (delta * sigma^2 * b * c)
    calibrates: R0_human_start
    unit: per person
    description: mosquito density
  # At the start, those touched are spread by the time spent in each stage, and mosquitoes are in balance with them.
  episode_days: 1 / delta + 1 / lambda + 1 / gamma
  infectious_share: touched / (lambda * episode_days)
  carrier_share: sigma * c * infectious_share / (sigma * c * infectious_share + mu_v)

flows:
  birth: {to: S_h, rate: alpha_h * N_h}
  infection: {from: S_h, to: L_h, rate: sigma * b * S_h * I_v / N_h, infects: true}
  onset: {from: L_h, to: I_h, rate: delta * L_h}
  recovery: {from: I_h, to: R_h, rate: lambda * I_h}
  waning: {from: R_h, to: S_h, rate: gamma * R_h}
  death_S_h: {from: S_h, rate: mu_h * S_h}
  death_L_h: {from: L_h, rate: mu_h * L_h}
  death_I_h: {from: I_h, rate: (mu_h + eta) * I_h}
  death_R_h: {from: R_h, rate: mu_h * R_h}
  mosquito_birth: {to: S_v, rate: alpha_v * N_v}
  mosquito_infection: {from: S_v, to: I_v, rate: sigma * c * S_v * I_h / N_h, infects: true}
  death_S_v: {from: S_v, rate: mu_v * S_v}
  death_I_v: {from: I_v, rate: mu_v * I_v}

initial:
  S_h: population * (1 - touched)
  L_h: population * touched / (delta * episode_days)
  I_h: population * infectious_share
  R_h: population * touched / (gamma * episode_days)
  S_v: population * mosquitoes * (1 - carrier_share)
  I_v: population * mosquitoes * carrier_share

observe: {incidence: [onset], positive: [I_h], among: N_h}
varies: b
levers: [sigma, mosquitoes, b, c, infectious_days]

presets:
  paper:
    description: The values of section 6 as printed. They mix rates per year and per day.
    parameters:
      {alpha_h: 0.038377, alpha_v: 0.13, sigma: 20.425, b: 0.0181, c: 0.11, delta: 0.1, lambda: 0.0022,
       gamma: 5.5e-4, mu_h: 0.007766, eta: 0.32, mu_v: 0.003}
    initial: {S_h: 498901, L_h: 374176, I_h: 823, R_h: 560, S_v: 3582, I_v: 66}
