description: The life of a part in which a crack grows by small random steps.
parameters:
  shape: shape > 0
  scale: {constraint: scale > 0, default: 1, description: The median.}
support: [0, inf]
pdf: (1 + x/scale)*(x/scale)**(-3/2)*exp(-(x/scale - 1)**2/(2*shape**2*x/scale))
methods:
  transform:
    description: An increasing function of a normal draw.
    draw: {Z: normal}
    return: scale*exp(2*asinh(shape*Z/2))
examples:
  - {shape: 0.8, scale: 2}
equivalents:
  scipy: fatiguelife(shape, scale=scale)
