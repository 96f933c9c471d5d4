description: Johnson's unbounded family, in which a + b*asinh(x) is standard normal.
parameters:
  a: real
  b: b > 0
  loc: {constraint: real, default: 0}
  scale: {constraint: scale > 0, default: 1}
support: [-inf, inf]
cdf: ndtr(a + b*asinh((x - loc)/scale))
methods:
  transform:
    description: The hyperbolic sine of a normal draw.
    draw: {Z: normal}
    return: loc + scale*sinh((Z - a)/b)
examples:
  - {a: 0.7, b: 1.4, loc: 1, scale: 2}
equivalents:
  scipy: johnsonsu(a, b, loc, scale)
