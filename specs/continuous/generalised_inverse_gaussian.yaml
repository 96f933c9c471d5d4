description: A power between two exponential cut-offs, the mixing law of the hyperbolic family.
parameters:
  p: real
  b: b > 0
  scale: {constraint: scale > 0, default: 1}
support: [0, inf]
pdf: (x/scale)**(p - 1)*exp(-b*(x/scale + scale/x)/2)
examples:
  - {p: 1.5, b: 2, scale: 2}
  - {p: -0.3, b: 0.1}
equivalents:
  scipy: geninvgauss(p, b, scale=scale)
