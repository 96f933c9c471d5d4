description: A power-law tail that starts at 0, also called the Lomax law.
parameters:
  a: a > 0
  scale: {constraint: scale > 0, default: 1}
support: [0, inf]
pdf: a/scale*(1 + x/scale)**(-a - 1)
examples:
  - {a: 3, scale: 2}
  - {a: 0.7}
equivalents:
  numpy: scale*pareto(a)
  scipy: lomax(a, scale=scale)
  note: As in numpy; scipy's `pareto` is `classical_pareto`.
