description: The longest of `a` Weibull lives, for any positive a.
parameters:
  a: a > 0
  shape: shape > 0
  scale: {constraint: scale > 0, default: 1}
support: [0, inf]
cdf: (1 - exp(-(x/scale)**shape))**a
examples:
  - {a: 2.5, shape: 1.5, scale: 2}
equivalents:
  scipy: exponweib(a, shape, scale=scale)
