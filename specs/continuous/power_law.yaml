description: Any power of x between two positive ends.
parameters:
  index: real
  low: low > 0
  high: high > 0
constraints: [low < high]
support: [low, high]
pdf: x**index
examples:
  - {index: -2.35, low: 0.5, high: 100}
  - {index: 1.5, low: 1, high: 3}
equivalents:
  scipy: truncpareto(-index - 1, high/low, scale=low)
  note: Also called the bounded Pareto law; scipy's `powerlaw` is `power`.
