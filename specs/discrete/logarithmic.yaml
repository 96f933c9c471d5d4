description: Fisher's logarithmic series, for the abundance of species.
parameters:
  p: 0 < p < 1
support: [1, inf]
pmf: -p**k/(k*log(1 - p))
methods:
  kemp:
    description: Kemp's geometric draw with a random ratio.
    draw: {U: uniform, E: exponential}
    return: 1 + floor(-E/log1mexp(U*log1p(-p)))
examples:
  - {p: 0.6}
  - {p: 0.999}
equivalents:
  numpy: logseries(p)
  scipy: logser(p)
