description: The size of a group when newcomers join groups in proportion to their size.
parameters:
  alpha: alpha > 0
support: [1, inf]
pmf: alpha*beta(k, alpha + 1)
methods:
  transform:
    description: A geometric draw whose chance is a power of a uniform one.
    draw: {E1: exponential, E2: exponential}
    return: 1 + floor(-E1/log1mexp(-min(E2/alpha, 600)))
examples:
  - {alpha: 2.5}
equivalents:
  scipy: yulesimon(alpha)
