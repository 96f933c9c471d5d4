description: A normal value, given that it lies from low to high.
parameters:
  low: real
  high: real
  loc: {constraint: real, default: 0}
  scale: {constraint: scale > 0, default: 1}
constraints: [low < high]
support: [low, high]
pdf: exp(-((x - loc)/scale)**2/2)
methods:
  piecewise_rejection:
    description: Rejection under an exponential in a tail, and a constant or the normal at the centre.
    cost: 50
    cases:
      - when: low >= loc or high <= loc
        setup:
          near: max(low - loc, loc - high)/scale
          lead: 2/(near + hypot(near, 2))
          rate: near + lead
        draw: {U: uniform, E: exponential}
        let:
          Y: -log1p(U*expm1(-rate*(high - low)/scale))/rate
        accept: E > (Y - lead)**2/2
        return: low + scale*Y if low >= loc else high - scale*Y
      - when: low < loc < high and high - low < 2.5*scale
        draw: {U: uniform, E: exponential}
        let:
          X: low + (high - low)*U
        accept: E > ((X - loc)/scale)**2/2
        return: X
      - when: low < loc < high and high - low >= 2.5*scale
        draw: {Z: normal}
        let:
          X: loc + scale*Z
        accept: low <= X <= high
        return: X
examples:
  - {low: -1, high: 4, loc: 1, scale: 2}
  - {low: 9, high: 12}
  - {low: -0.5, high: 1}
equivalents:
  scipy: truncnorm((low - loc)/scale, (high - loc)/scale, loc, scale)
  note: The ends are values of x. For an endless side, use `normal.freeze().truncate`.
