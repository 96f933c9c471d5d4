description: Counts that spread more than Poisson's for nu < 1, and less for nu > 1.
parameters:
  lam: lam >= 0
  nu: nu > 0
support: [0, inf]
pmf: lam**k/factorial(k)**nu
examples:
  - {lam: 3, nu: 0.6}
  - {lam: 40, nu: 2}
