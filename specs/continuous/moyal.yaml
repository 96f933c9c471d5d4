description: Moyal's approximation to the energy that a fast particle loses in a thin layer.
parameters:
  loc: {constraint: real, default: 0}
  scale: {constraint: scale > 0, default: 1}
support: [-inf, inf]
pdf: exp(-((x - loc)/scale + exp(-(x - loc)/scale))/2)/(scale*sqrt(2*pi))
examples:
  - {loc: 1, scale: 2}
equivalents:
  scipy: moyal(loc, scale)
