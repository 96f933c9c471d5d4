description: A value whose c-th power is gamma of shape a.
parameters:
  a: a > 0
  c: c > 0
  scale: {constraint: scale > 0, default: 1}
support: [0, inf]
pdf: c/(scale*gamma(a))*(x/scale)**(c*a - 1)*exp(-(x/scale)**c)
methods:
  transform:
    description: A power of a gamma draw.
    when: a >= 0.1
    draw: {G: gamma(a)}
    return: scale*G**(1/c)
examples:
  - {a: 2, c: 1.5, scale: 2}
equivalents:
  scipy: gengamma(a, c, scale=scale)
