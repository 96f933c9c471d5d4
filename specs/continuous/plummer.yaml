description: The radius of a star in Plummer's model of a cluster.
parameters:
  scale: {constraint: scale > 0, default: 1}
support: [0, inf]
cdf: (1 + (x/scale)**-2)**(-3/2)
examples:
  - {scale: 2}
equivalents:
  scipy: burr(2, 1.5, scale=scale)
