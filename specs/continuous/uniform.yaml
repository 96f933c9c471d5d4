description: Every value between two ends is equally likely.
parameters:
  low: {constraint: real, default: 0}
  high: {constraint: real, default: 1}
constraints: [low < high]
support: [low, high]
pdf: 1/(high - low)
examples:
  - {low: -2, high: 5}
equivalents:
  numpy: uniform(low, high)
  scipy: uniform(loc=low, scale=high - low)
