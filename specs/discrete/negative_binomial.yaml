description: The failures before the n-th success; n need not be whole.
parameters:
  n: n > 0
  p: 0 < p <= 1
support: [0, inf]
pmf: gamma(k + n)/(gamma(n)*factorial(k))*p**n*(1 - p)**k
methods:
  gamma_poisson:
    description: A Poisson draw whose mean is a gamma draw.
    cost: 130
    draw:
      G: gamma(n)
      K: poisson(G*(1 - p)/p)
    return: K
  convolution: {of: geometric_failures(p), terms: n}
examples:
  - {n: 5, p: 0.3}
  - {n: 0.6, p: 0.02}
equivalents:
  numpy: negative_binomial(n, p)
  scipy: nbinom(n, p)
