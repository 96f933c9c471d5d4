description: The luminosity of a galaxy, above the faintest that is counted.
parameters:
  alpha: {constraint: real, description: The slope at the faint end.}
  low: {constraint: low > 0, description: The least luminosity.}
  scale: {constraint: scale > 0, default: 1, description: The luminosity at the knee.}
support: [low, inf]
pdf: (x/scale)**alpha*exp(-x/scale)
examples:
  - {alpha: -1.25, low: 0.01, scale: 2}
