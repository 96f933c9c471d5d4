description: The position of a particle in a potential with two wells.
parameters:
  a: a > 0
support: [-inf, inf]
pdf: exp(a*x**2 - x**4)
examples:
  - {a: 2}
