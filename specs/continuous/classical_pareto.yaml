description: A power law above a least value.
parameters:
  a: a > 0
  scale: {constraint: scale > 0, default: 1, description: The least value.}
support: [scale, inf]
pdf: a/scale*(x/scale)**(-a - 1)
examples:
  - {a: 2.5, scale: 3}
equivalents:
  numpy: scale*(1 + pareto(a))
  scipy: pareto(a, scale=scale)
