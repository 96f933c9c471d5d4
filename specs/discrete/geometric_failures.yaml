description: The failures before the first success.
parameters:
  p: 0 < p <= 1
support: [0, inf]
pmf: p*(1 - p)**k
methods:
  trials:
    description: Makes trials until one succeeds; it takes 1/p of them.
    when: p >= 0.001
    loop:
      start: {K: -1, last: 1}
      draw: {U: uniform}
      update: {K: K + 1, last: U}
      until: last < p
    return: K
examples:
  - {p: 0.2}
equivalents:
  numpy: geometric(p) - 1
  scipy: geom(p, loc=-1)
