description: Where a point that goes steadily round a circle is seen from the side.
parameters:
  low: {constraint: real, default: 0}
  high: {constraint: real, default: 1}
constraints: [low < high]
support: [low, high]
pdf: 1/(pi*sqrt((x - low)*(high - x)))
examples:
  - {low: 0, high: 3}
equivalents:
  scipy: arcsine(low, high - low)
