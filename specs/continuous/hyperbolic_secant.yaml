description: A bell with exponential tails that has the shape of its own Fourier transform.
parameters:
  loc: {constraint: real, default: 0}
  scale: {constraint: scale > 0, default: 1}
support: [-inf, inf]
pdf: sech((x - loc)/scale)/(pi*scale)
methods:
  transform:
    description: The inverse cdf.
    draw: {U: uniform}
    return: loc + scale*log(tan(pi*U/2))
examples:
  - {loc: 1, scale: 2}
equivalents:
  scipy: hypsecant(loc, scale)
