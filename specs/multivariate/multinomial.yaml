kind: allocation
description: How often each outcome comes up in n independent trials.
parameters:
  n: {constraint: n >= 0, integer: true}
  pvals: {constraint: vector, description: The chance of each outcome; they sum to 1.}
total: n
probabilities: pvals
split: binomial(count, weight/(weight + rest))
logpmf: loggamma(n + 1) + sum(xlogy(k, pvals) - loggamma(k + 1))
examples:
  - {n: 10, pvals: [0.2, 0.5, 0.3]}
  - {n: 500, pvals: [0.05, 0, 0.6, 0.01, 0.14, 0.2]}
equivalents:
  numpy: multinomial(n, pvals)
  scipy: multinomial(n, pvals)
  note: Probabilities that do not sum to 1 are refused; numpy replaces the last.
