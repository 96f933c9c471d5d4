description: The Lorentz line shape, whose tails are too heavy for a mean.
parameters:
  loc: {constraint: real, default: 0, description: The median.}
  scale: {constraint: scale > 0, default: 1, description: The half width at half maximum.}
support: [-inf, inf]
pdf: 1/(pi*scale*(1 + ((x - loc)/scale)**2))
methods:
  ratio_of_uniforms: {}
examples:
  - {loc: 1, scale: 2}
equivalents:
  numpy: loc + scale*standard_cauchy()
  scipy: cauchy(loc, scale)
