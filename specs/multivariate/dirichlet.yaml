kind: normalised
description: Random proportions, whose means are in the ratio of `alpha`.
parameters:
  alpha: {constraint: "vector, alpha >= 0", description: An element of 0 gives a proportion of 0.}
require: sum(alpha) > 0
divide_by: sum
logpdf: >-
  loggamma(sum(alpha))
  + sum(xlogy(alpha - 1, x) - loggamma(alpha) if alpha > 0 else log(indicator(x == 0)))
methods:
  gamma_ratio:
    description: Gamma draws over their sum.
    when: alpha >= 0.1
    draw: {G: gamma(alpha)}
    component: G
  log_gamma_ratio:
    description: The same in logarithms, as a gamma draw with a small shape underflows.
    draw: {G: gamma(alpha + 1), E: exponential}
    # Tiny alphas give a corner, by their ratios alone; scaled up, they keep E/alpha finite.
    log_component: log(G) - E*min(1, 1e200*sum(alpha))/alpha
examples:
  - {alpha: [2, 5, 0.7]}
  - {alpha: [0.02, 0, 0.3, 1.5]}
  - {alpha: [1e-5, 3e-5]}
equivalents:
  numpy: dirichlet(alpha)
  scipy: dirichlet(alpha)
