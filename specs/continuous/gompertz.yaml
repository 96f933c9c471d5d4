description: A lifetime whose hazard grows exponentially with age.
parameters:
  shape: shape > 0
  scale: {constraint: scale > 0, default: 1}
support: [0, inf]
hazard: shape/scale*exp(x/scale)
examples:
  - {shape: 0.3, scale: 2}
equivalents:
  scipy: gompertz(shape, scale=scale)
