kind: allocation
description: The items of each colour in a sample that is drawn without replacement.
parameters:
  colors: {constraint: vector, integer: true, description: How many items have each colour.}
  nsample: {constraint: nsample >= 0, integer: true}
require: nsample <= sum(colors)
total: nsample
weights: colors
split: hypergeometric(weight, rest, count)
logpmf: >-
  log(sum(colors) + 1) + betaln(nsample + 1, sum(colors) - nsample + 1)
  - sum(log(colors + 1) + betaln(k + 1, max(colors - k + 1, 0)))
examples:
  - {colors: [16, 8, 4], nsample: 6}
  - {colors: [300, 0, 5, 120, 75], nsample: 400}
equivalents:
  numpy: multivariate_hypergeometric(colors, nsample)
  scipy: multivariate_hypergeom(colors, nsample)
