description: Burr's twelfth law, for incomes and losses; also called Singh-Maddala.
parameters:
  c: c > 0
  d: d > 0
  scale: {constraint: scale > 0, default: 1}
support: [0, inf]
pdf: c*d/scale*(x/scale)**(c - 1)*(1 + (x/scale)**c)**(-d - 1)
examples:
  - {c: 2.5, d: 1.5, scale: 2}
equivalents:
  scipy: burr12(c, d, scale=scale)
  note: scipy's `burr` is `dagum`.
