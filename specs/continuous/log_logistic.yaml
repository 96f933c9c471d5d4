description: A value whose logarithm is logistic; also called Fisk's law.
parameters:
  shape: shape > 0
  scale: {constraint: scale > 0, default: 1, description: The median.}
support: [0, inf]
pdf: shape/scale*(x/scale)**(shape - 1)/(1 + (x/scale)**shape)**2
examples:
  - {shape: 3, scale: 2}
equivalents:
  scipy: fisk(shape, scale=scale)
