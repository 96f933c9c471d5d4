description: The trials up to and including the first success.
parameters:
  p: 0 < p <= 1
support: [1, inf]
pmf: p*(1 - p)**(k - 1)
examples:
  - {p: 0.2}
  - {p: 0.001}
equivalents:
  numpy: geometric(p)
  scipy: geom(p)
