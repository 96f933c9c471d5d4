description: Two exponentials of different widths, back to back.
parameters:
  kappa: {constraint: kappa > 0, description: The left side is the wider if it is above 1.}
  loc: {constraint: real, default: 0}
  scale: {constraint: scale > 0, default: 1}
support: [-inf, inf]
pdf: exp(-kappa*(x - loc)/scale) if x >= loc else exp((x - loc)/(kappa*scale))
methods:
  transform:
    description: The difference of two exponential draws.
    draw: {E1: exponential, E2: exponential}
    return: loc + scale*(E1/kappa - kappa*E2)
examples:
  - {kappa: 2, loc: 1, scale: 0.5}
equivalents:
  scipy: laplace_asymmetric(kappa, loc, scale)
