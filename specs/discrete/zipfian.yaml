description: The rank of an item, among n whose weights fall as a power of the rank.
parameters:
  a: a >= 0
  n: {constraint: n >= 1, integer: true}
support: [1, n]
pmf: k**(-a)
examples:
  - {a: 1.1, n: 500}
equivalents:
  scipy: zipfian(a, n)
