description: The size of a centred Cauchy value, a common prior for a scale.
parameters:
  scale: {constraint: scale > 0, default: 1}
support: [0, inf]
pdf: 2/(pi*scale*(1 + (x/scale)**2))
examples:
  - {scale: 2}
equivalents:
  scipy: halfcauchy(scale=scale)
