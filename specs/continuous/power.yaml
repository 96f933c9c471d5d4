description: A power of x on the unit interval.
parameters:
  a: a > 0
support: [0, 1]
pdf: a*x**(a - 1)
examples:
  - {a: 3}
  - {a: 0.4}
equivalents:
  numpy: power(a)
  scipy: powerlaw(a)
