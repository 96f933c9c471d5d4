description: A normal bell that leans to the side of the sign of a.
parameters:
  a: real
  loc: {constraint: real, default: 0}
  scale: {constraint: scale > 0, default: 1}
support: [-inf, inf]
pdf: sqrt(2/pi)/scale*exp(-((x - loc)/scale)**2/2)*ndtr(a*(x - loc)/scale)
methods:
  transform:
    description: A weighted sum of a half-normal draw and a normal one.
    draw: {Z1: normal, Z2: normal}
    return: loc + scale*(a*abs(Z1) + Z2)/hypot(1, a)
examples:
  - {a: 4, loc: 1, scale: 2}
equivalents:
  scipy: skewnorm(a, loc, scale)
