format: 1
description: SIS
source: A textbook model
populations:
  N: [S, I]
infected: [I]
parameters:
  R: {prior: lognormal, median: 1.5, sigma: 0.3, unit: cases per case, description: R0, source: A guess.}
  days: {value: 100, unit: days}
  beta: {value: R / days, calibrates: R}
  noise: 0.1
flows:
  infection: {from: S, to: I, rate: beta * S * I / N, infects: true, description: contact}
  recovery: {from: I, to: S, rate: I / days}
initial: {S: 0.7 * population, I: 0.3 * population}
observe: {incidence: [infection], among: N}
varies: {parameter: beta, yearly_step: 0.2, seasonal: 0.5}
levers: [beta]
quantities: {prevalence: 1 - 1 / R}
presets:
  slow: {description: Slow spread., parameters: {beta: 0.02}, initial: {S: 99, I: 1}}
  slower: {based_on: slow, parameters: {days: 60}}
