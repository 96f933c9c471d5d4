description: The successes in n trials that share one chance, itself a beta value.
parameters:
  n: {constraint: n >= 0, integer: true}
  a: a > 0
  b: b > 0
support: [0, n]
pmf: binomial(n, k)*beta(k + a, n - k + b)/beta(a, b)
methods:
  transform:
    description: A binomial draw whose chance is a beta draw.
    when: n <= 1e12
    draw:
      P: beta(a, b)
      K: binomial(n, P)
    return: K
examples:
  - {n: 30, a: 2, b: 3.5}
equivalents:
  scipy: betabinom(n, a, b)
