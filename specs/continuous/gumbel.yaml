description: The limit of the largest of many light-tailed values.
parameters:
  loc: {constraint: real, default: 0, description: The mode.}
  scale: {constraint: scale > 0, default: 1}
support: [-inf, inf]
cdf: exp(-exp(-(x - loc)/scale))
examples:
  - {loc: 1, scale: 2}
equivalents:
  numpy: gumbel(loc, scale)
  scipy: gumbel_r(loc, scale)
