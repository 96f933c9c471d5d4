description: The wait for an event that comes at a constant rate.
parameters:
  scale: {constraint: scale > 0, default: 1, description: "The mean, 1/rate."}
support: [0, inf]
pdf: exp(-x/scale)/scale
examples:
  - {scale: 2}
equivalents:
  numpy: exponential(scale)
  scipy: expon(scale=scale)
