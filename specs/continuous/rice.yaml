description: The length of a normal vector in the plane whose mean need not be 0.
parameters:
  shift: {constraint: shift >= 0, description: The length of the mean over the scale.}
  scale: {constraint: scale > 0, default: 1}
support: [0, inf]
pdf: x/scale*exp(-(x/scale)**2/2)*besseli(0, shift*x/scale)
methods:
  transform:
    description: The length of two normal draws.
    draw: {Z1: normal, Z2: normal}
    return: scale*hypot(Z1 + shift, Z2)
examples:
  - {shift: 1.8, scale: 2}
equivalents:
  scipy: rice(shift, scale=scale)
