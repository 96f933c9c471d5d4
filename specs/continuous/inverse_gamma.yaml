description: The reciprocal of a gamma value, the usual prior for a variance.
parameters:
  shape: shape > 0
  scale: {constraint: scale > 0, default: 1}
support: [0, inf]
pdf: (x/scale)**(-shape - 1)*exp(-scale/x)/(scale*gamma(shape))
methods:
  transform:
    description: The reciprocal of a gamma draw.
    draw: {G: gamma(shape)}
    return: scale/G
examples:
  - {shape: 3.5, scale: 2}
equivalents:
  scipy: invgamma(shape, scale=scale)
