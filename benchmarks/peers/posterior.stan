// The posterior of problem.py, sampled on x, where z = scale * x.
functions {
  vector derivatives(real t, vector y, real transmission, real recovery, real waning,
                     data real alpha_h, data real mu_h, data real eta, data real delta,
                     data real alpha_v, data real mu_v, data real sigma_c) {
    real n_h = sum(y[1:4]);
    real human_infections = transmission * y[1] * y[6] / n_h;
    real mosquito_infections = sigma_c * y[5] * y[3] / n_h;
    real onsets = delta * y[2];
    return [
      alpha_h * n_h - human_infections + waning * y[4] - mu_h * y[1],
      human_infections - (mu_h + delta) * y[2],
      onsets - (eta + mu_h + recovery) * y[3],
      recovery * y[3] - (mu_h + waning) * y[4],
      (alpha_v - mu_v) * y[5] + alpha_v * y[6] - mosquito_infections,
      mosquito_infections - mu_v * y[6],
      onsets / n_h
    ]';
  }
}
data {
  int years;
  array[years] int cases;
  vector[years] population, year_days;
  vector[years + 5] prior_mu, prior_sigma;
  matrix[years + 5, years + 5] scale;
  real alpha_h, mu_h, eta, delta, alpha_v, mu_v, sigma, b, c;
  real rtol, atol;
  int max_steps;
}
transformed data {
  real sigma_c = sigma * c;
}
parameters {
  vector[years + 5] x;
}
model {
  vector[years + 5] z = scale * x;
  vector[years + 5] values = exp(prior_mu + prior_sigma .* z);
  real recovery = 1 / values[2];
  real waning = 1 / values[3];
  real reporting = values[4] / (1 + values[4]);
  real touched = values[6] / (1 + values[6]);
  real flow = touched / (1 / delta + values[2] + values[3]);
  real mosquitoes = square(values[1]) * mu_v * (eta + mu_h + recovery) * (mu_h + delta) / (delta * sigma * b * sigma_c);
  real exposure = sigma_c * flow * values[2];
  real carriers = mosquitoes * exposure / (exposure + mu_v);
  vector[7] state = [1 - touched, flow / delta, flow * values[2], flow * values[3], mosquitoes - carriers, carriers, 0]';
  real transmission = sigma * b;
  vector[years] expected;
  for (year in 1:years) {
    if (year > 1) transmission *= values[5 + year];
    // A gradient is a little cheaper with ckrk than with rk45, bdf or the adjoint solver.
    state = ode_ckrk_tol(derivatives, state, 0, {year_days[year]}, rtol, atol, max_steps,
                         transmission, recovery, waning, alpha_h, mu_h, eta, delta, alpha_v, mu_v, sigma_c)[1];
    expected[year] = reporting * population[year] * state[7];
    state[7] = 0;
  }
  target += neg_binomial_2_lpmf(cases | expected, inv_square(values[5])) - 0.5 * dot_self(z);
}
