description: The size of a centred normal value.
parameters:
  scale: {constraint: scale > 0, default: 1}
support: [0, inf]
pdf: sqrt(2/pi)/scale*exp(-(x/scale)**2/2)
methods:
  rejection: {proposal: exponential(scale)}
examples:
  - {scale: 2}
equivalents:
  scipy: halfnorm(scale=scale)
