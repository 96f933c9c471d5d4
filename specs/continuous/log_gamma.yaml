description: The logarithm of a gamma value, which stays in range for the smallest shapes.
parameters:
  shape: shape > 0
  loc: {constraint: real, default: 0}
  scale: {constraint: scale > 0, default: 1}
support: [-inf, inf]
pdf: exp(shape*(x - loc)/scale - exp((x - loc)/scale))/(scale*gamma(shape))
methods:
  transform:
    description: A gamma draw at shape + 1, shrunk in logarithms.
    draw: {G: gamma(shape + 1), E: exponential}
    return: loc + scale*(log(G) - E/shape)
examples:
  - {shape: 0.7, loc: 1, scale: 2}
equivalents:
  scipy: loggamma(shape, loc, scale)
