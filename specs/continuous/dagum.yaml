description: The reciprocal of a Burr value, used for incomes.
parameters:
  c: c > 0
  d: d > 0
  scale: {constraint: scale > 0, default: 1}
support: [0, inf]
cdf: (1 + (x/scale)**(-c))**(-d)
examples:
  - {c: 3, d: 0.7, scale: 2}
equivalents:
  scipy: burr(c, d, scale=scale)
