description: The time at which a Brownian path without drift first reaches a level.
parameters:
  loc: {constraint: real, default: 0}
  scale: {constraint: scale > 0, default: 1}
support: [loc, inf]
pdf: sqrt(scale/(2*pi))*(x - loc)**(-3/2)*exp(-scale/(2*(x - loc)))
methods:
  transform:
    description: The reciprocal of a squared normal draw.
    draw: {Z: normal}
    require: Z != 0
    return: loc + scale/Z**2
examples:
  - {loc: 1, scale: 2}
equivalents:
  scipy: levy(loc, scale)
