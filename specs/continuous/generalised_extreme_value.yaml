description: The limit of a largest value; xi > 0 gives a heavy tail, and xi < 0 an upper end.
parameters:
  xi: real
  loc: {constraint: real, default: 0}
  scale: {constraint: scale > 0, default: 1}
support:
  - loc - scale/xi if xi > 0 else -inf
  - loc - scale/xi if xi < 0 else inf
cdf: exp(-exp(-(x - loc)/scale)) if xi == 0 else exp(-(1 + xi*(x - loc)/scale)**(-1/xi))
examples:
  - {xi: 0.2, loc: 1, scale: 2}
  - {xi: -0.3}
  - {xi: 0}
equivalents:
  scipy: genextreme(-xi, loc, scale)
  note: scipy's shape has the other sign.
