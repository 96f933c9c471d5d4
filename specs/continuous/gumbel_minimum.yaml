description: The limit of the least of many light-tailed values.
parameters:
  loc: {constraint: real, default: 0}
  scale: {constraint: scale > 0, default: 1}
support: [-inf, inf]
sf: exp(-exp((x - loc)/scale))
examples:
  - {loc: 1, scale: 2}
equivalents:
  scipy: gumbel_l(loc, scale)
