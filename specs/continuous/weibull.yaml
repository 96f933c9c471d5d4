description: A lifetime whose hazard is a power of age.
parameters:
  shape: shape > 0
  scale: {constraint: scale > 0, default: 1}
support: [0, inf]
pdf: shape/scale*(x/scale)**(shape - 1)*exp(-(x/scale)**shape)
examples:
  - {shape: 1.5, scale: 2}
  - {shape: 0.5}
equivalents:
  numpy: scale*weibull(shape)
  scipy: weibull_min(shape, scale=scale)
