description: The size of a normal value whose mean need not be 0.
parameters:
  shift: {constraint: shift >= 0, description: The normal's mean over its scale.}
  scale: {constraint: scale > 0, default: 1}
support: [0, inf]
pdf: exp(-(x/scale - shift)**2/2) + exp(-(x/scale + shift)**2/2)
methods:
  transform:
    description: The size of a normal draw.
    draw: {Z: normal}
    return: scale*abs(Z + shift)
examples:
  - {shift: 1.5, scale: 2}
equivalents:
  scipy: foldnorm(shift, scale=scale)
