description: Two geometric tails, back to back, as used for private counts.
parameters:
  rate: rate > 0
support: [-inf, inf]
pmf: tanh(rate/2)*exp(-rate*abs(k))
methods:
  transform:
    description: The difference of two rounded exponential draws.
    when: rate >= 1e-9
    draw: {E1: exponential, E2: exponential}
    return: floor(E1/rate) - floor(E2/rate)
examples:
  - {rate: 0.4}
equivalents:
  scipy: dlaplace(rate)
