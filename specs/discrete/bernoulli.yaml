description: One trial, which gives 1 with probability p.
parameters:
  p: 0 <= p <= 1
support: [0, 1]
pmf: p**k*(1 - p)**(1 - k)
methods:
  comparison:
    description: Compares one uniform number with p.
    cost: 9
    draw: {U: uniform}
    return: 1 if U < p else 0
examples:
  - {p: 0.3}
  - {p: 1}
equivalents:
  numpy: binomial(1, p)
  scipy: bernoulli(p)
