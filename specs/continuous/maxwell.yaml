description: The speed of a particle in a classical gas.
parameters:
  scale: {constraint: scale > 0, default: 1, description: The root of kT/m.}
support: [0, inf]
pdf: sqrt(2/pi)*x**2/scale**3*exp(-(x/scale)**2/2)
examples:
  - {scale: 2}
equivalents:
  scipy: maxwell(scale=scale)
