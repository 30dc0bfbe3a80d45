# The quantities that the bundled models share (`include: malaria`), so that they are compared on equal terms.
# Each prior is our judgement, set to span the figures in its source. "malariasimulation" means the defaults of
# Imperial College's model of that name (R/parameters.R and R/drug_parameters.R).

R0_human_start:
  prior: lognormal
  median: 4
  sigma: 1.4
  unit: human cases per human case
  description: R0_human in the first year
  source: Spans elimination to intense transmission, under the control already in place.
infectious_days:
  prior: lognormal
  median: 80
  sigma: 0.6
  unit: days
  description: time for which a person is infectious
  source: >-
    Between treated infections (5 days, malariasimulation) and untreated ones (195, malariasimulation; about 280,
    Kamgang & Tchoumi).
immune_days:
  prior: lognormal
  median: 100
  sigma: 1.0
  unit: days
  description: time for which a recovered person is protected
  source: >-
    Between a drug's protection (11 to 38 days, malariasimulation) and acquired immunity (370 and up, Kamgang &
    Tchoumi).
touched:
  prior: logitnormal
  mu: -4
  sigma: 3
  unit: share
  description: share of people who are not susceptible at the start
  source: Nearly unknown, so very wide.

latent_days:
  value: 10
  unit: days
  description: time from a person's infection to onset
  source: Ndamuzi & Gahungu 2021; 12 in malariasimulation.
mosquito_days:
  value: 10
  unit: days
  description: life of an adult mosquito
  source: Between 7.6 (malariasimulation) and 21 to 30 (Kamgang & Tchoumi).
incubation_days:
  value: 10
  unit: days
  description: time from a mosquito's infection until it is infectious
  source: malariasimulation.
bites:
  value: 0.3
  unit: per mosquito per day
  description: biting rate on people
  source: 0.31 in malariasimulation; 0.30 to 0.56 in Kamgang & Tchoumi.
mosquito_to_human:
  value: 0.1
  unit: probability
  description: chance that an infectious bite infects a person
  source: A round figure. Mosquito density is solved from R0_human_start, so fits do not depend on it.
human_to_mosquito:
  value: 0.2
  unit: probability
  description: chance that biting an infectious person infects a mosquito
  source: A round figure between 0.11 (Ndamuzi & Gahungu 2021) and 0.24 (Osman & Adu 2017).
malaria_death_rate:
  value: 1e-5
  unit: per infectious person per day
  description: deaths from malaria
  source: A round figure, which makes about one infection in a thousand fatal.
death_rate:
  value: 7.766 / 1000 / 365.25 + max(0, -population_growth)
  unit: per person per day
  description: deaths from other causes, and departures where the population shrinks
  source: Burundi's 7.766 a year per 1,000 (Ndamuzi & Gahungu 2021).
birth_rate:
  value: death_rate + population_growth
  unit: per person per day
  description: births
  source: Set so that the population grows as it does in the data.
