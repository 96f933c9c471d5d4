description: Every decade from low to high is equally likely.
parameters:
  low: low > 0
  high: high > 0
constraints: [low < high]
support: [low, high]
pdf: 1/x
examples:
  - {low: 0.01, high: 50}
equivalents:
  scipy: loguniform(low, high)
