description: The energy of a photon from a black body, weighted by a power of itself.
parameters:
  a: a > 1
support: [0, inf]
pdf: x**a/(exp(x) - 1)
examples:
  - {a: 3}
