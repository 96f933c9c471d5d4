description: The level that is occupied, of n evenly spaced ones.
parameters:
  rate: {constraint: rate > 0, description: The spacing over kT.}
  n: {constraint: n >= 1, integer: true}
support: [0, n - 1]
pmf: exp(-rate*k)
examples:
  - {rate: 0.3, n: 20}
equivalents:
  scipy: boltzmann(rate, n)
