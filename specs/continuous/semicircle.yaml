description: Wigner's law for the eigenvalues of a large symmetric random matrix.
parameters:
  radius: {constraint: radius > 0, default: 1}
support: [-radius, radius]
pdf: 2/(pi*radius)*sqrt(1 - (x/radius)**2)
examples:
  - {radius: 2}
equivalents:
  scipy: semicircular(scale=radius)
