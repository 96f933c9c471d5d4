description: The length of a centred normal vector in the plane.
parameters:
  scale: {constraint: scale > 0, default: 1}
support: [0, inf]
pdf: x/scale**2*exp(-(x/scale)**2/2)
examples:
  - {scale: 2}
equivalents:
  numpy: rayleigh(scale)
  scipy: rayleigh(scale=scale)
