description: A normal value plus an exponential one, as in reaction times and chromatography.
parameters:
  ratio: {constraint: ratio > 0, description: The exponential's mean over the normal's scale.}
  loc: {constraint: real, default: 0}
  scale: {constraint: scale > 0, default: 1}
support: [-inf, inf]
pdf: exp(-(x - loc)/(scale*ratio))*ndtr((x - loc)/scale - 1/ratio)
methods:
  transform:
    description: The sum of the two draws.
    draw: {Z: normal, E: exponential}
    return: loc + scale*(Z + ratio*E)
examples:
  - {ratio: 1.5, loc: 1, scale: 2}
equivalents:
  scipy: exponnorm(ratio, loc, scale)
