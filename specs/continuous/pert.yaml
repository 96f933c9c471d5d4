description: An estimate from its least, likeliest and greatest values.
parameters:
  low: real
  mode: real
  high: real
  weight: {constraint: weight >= 0, default: 4, description: How much the mode counts in the mean.}
constraints: [low <= mode <= high, low < high]
support: [low, high]
pdf: >-
  ((x - low)/(high - low))**(weight*(mode - low)/(high - low))
  *((high - x)/(high - low))**(weight*(high - mode)/(high - low))
methods:
  transform:
    description: A beta draw, stretched over the range.
    setup: {width: high - low}
    draw:
      B: beta(1 + weight*(mode - low)/width, 1 + weight*(high - mode)/width)
    return: low + width*B
examples:
  - {low: 2, mode: 3, high: 8}
equivalents:
  scipy: >-
    beta(1 + weight*(mode - low)/(high - low), 1 + weight*(high - mode)/(high - low), low,
    high - low)
