format: 1
description: SIS people and SI mosquitoes, in shares
source: Margiotta, Oglesby, Portone & Stephenson, Analysis of the Spread of Malaria Disease, section 2
include: malaria

populations:
  n_h: [s_h, i_h]
  n_m: [s_m, i_m]
infected: [i_h, i_m]

parameters:
  lambda_h: {value: birth_rate, unit: per day, description: human turnover}
  alpha_h: {value: 1 / infectious_days, unit: per day, description: recovery}
  lambda_m: {value: 1 / mosquito_days, unit: per day, description: mosquito turnover}
  gamma: {value: bites * human_to_mosquito, unit: per day, description: infection of mosquitoes}
  alpha_1: {value: bites * mosquito_to_human * mosquitoes, unit: per day, description: infection of people}
  mosquitoes:
    value: R0_human_start * lambda_m * (alpha_h + lambda_h) / (bites * mosquito_to_human * gamma)
    calibrates: R0_human_start
    unit: per person
    description: mosquito density
  carrier_share: gamma * touched / (gamma * touched + lambda_m)  # in balance with the people infected at the start

flows:
  birth: {to: s_h, rate: lambda_h}
  infection: {from: s_h, to: i_h, rate: alpha_1 * s_h * i_m, infects: true}
  recovery: {from: i_h, to: s_h, rate: alpha_h * i_h}
  turnover_s_h: {from: s_h, rate: lambda_h * s_h}
  turnover_i_h: {from: i_h, rate: lambda_h * i_h}
  mosquito_birth: {to: s_m, rate: lambda_m}
  mosquito_infection: {from: s_m, to: i_m, rate: gamma * s_m * i_h, infects: true}
  turnover_s_m: {from: s_m, rate: lambda_m * s_m}
  turnover_i_m: {from: i_m, rate: lambda_m * i_m}

initial: {s_h: 1 - touched, i_h: touched, s_m: 1 - carrier_share, i_m: carrier_share}

observe: {incidence: [infection], among: n_h}
varies: alpha_1
levers: [bites, mosquitoes, mosquito_to_human, human_to_mosquito, infectious_days]

presets:
  paper:
    description: The paper has no numbers, so these are ours.
    parameters: {alpha_1: 0.06, gamma: 0.05, alpha_h: 0.01, lambda_h: 1e-4, lambda_m: 0.1}
    initial: {s_h: 0.99, i_h: 0.01, s_m: 0.99, i_m: 0.01}
