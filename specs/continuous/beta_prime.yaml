description: The odds of a beta value.
parameters:
  a: a > 0
  b: b > 0
  scale: {constraint: scale > 0, default: 1}
support: [0, inf]
pdf: (x/scale)**(a - 1)*(1 + x/scale)**(-a - b)/(scale*beta(a, b))
methods:
  transform:
    description: A ratio of two gamma draws.
    when: a >= 0.1 and b >= 0.1
    draw: {G1: gamma(a), G2: gamma(b)}
    return: scale*G1/G2
examples:
  - {a: 2, b: 3.5, scale: 2}
equivalents:
  scipy: betaprime(a, b, scale=scale)
