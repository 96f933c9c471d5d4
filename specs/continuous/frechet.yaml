description: The limit of the largest of many heavy-tailed values; the inverse Weibull.
parameters:
  shape: shape > 0
  scale: {constraint: scale > 0, default: 1}
support: [0, inf]
pdf: shape/scale*(x/scale)**(-shape - 1)*exp(-(x/scale)**(-shape))
examples:
  - {shape: 2.5, scale: 2}
equivalents:
  scipy: invweibull(shape, scale=scale)
