description: The limit of the excess over a high threshold.
parameters:
  xi: real
  loc: {constraint: real, default: 0, description: The threshold.}
  scale: {constraint: scale > 0, default: 1}
support:
  - loc
  - loc - scale/xi if xi < 0 else inf
sf: exp(-(x - loc)/scale) if xi == 0 else (1 + xi*(x - loc)/scale)**(-1/xi)
examples:
  - {xi: 0.3, loc: 1, scale: 2}
  - {xi: -0.4}
  - {xi: 0}
equivalents:
  scipy: genpareto(xi, loc, scale)
