description: The momentum of a particle in a relativistic gas.
parameters:
  a: a > 0
support: [0, inf]
pdf: x**2*exp(-sqrt(1 + x**2)/a)
examples:
  - {a: 0.5}
