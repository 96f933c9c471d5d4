description: A bell whose exponent is any power; 1 gives Laplace's law and 2 the normal.
parameters:
  shape: shape > 0
  loc: {constraint: real, default: 0}
  scale: {constraint: scale > 0, default: 1}
support: [-inf, inf]
pdf: shape/(2*scale*gamma(1/shape))*exp(-abs((x - loc)/scale)**shape)
methods:
  transform:
    description: A uniform draw whose width is a power of a gamma draw.
    draw: {G: gamma(1 + 1/shape), U: uniform}
    return: loc + scale*(2*U - 1)*G**(1/shape)
examples:
  - {shape: 1.4, loc: 1, scale: 2}
equivalents:
  scipy: gennorm(shape, loc, scale)
