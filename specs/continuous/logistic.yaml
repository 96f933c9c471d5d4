description: A bell with exponential tails, whose cdf is the logistic curve.
parameters:
  loc: {constraint: real, default: 0}
  scale: {constraint: scale > 0, default: 1}
support: [-inf, inf]
cdf: 1/(1 + exp(-(x - loc)/scale))
examples:
  - {loc: 1, scale: 2}
equivalents:
  numpy: logistic(loc, scale)
  scipy: logistic(loc, scale)
