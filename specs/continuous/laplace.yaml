description: Two exponentials, back to back.
parameters:
  loc: {constraint: real, default: 0}
  scale: {constraint: scale > 0, default: 1}
support: [-inf, inf]
pdf: exp(-abs(x - loc)/scale)/(2*scale)
methods:
  composition:
    description: An exponential draw, to the left or to the right.
    parts:
      - {weight: 1/2, draw: {E: exponential}, return: loc - scale*E}
      - {weight: 1/2, draw: {E: exponential}, return: loc + scale*E}
examples:
  - {loc: 1, scale: 2}
equivalents:
  numpy: laplace(loc, scale)
  scipy: laplace(loc, scale)
