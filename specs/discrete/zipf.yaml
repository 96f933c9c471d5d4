description: A power law on the positive integers.
parameters:
  a: a > 1
support: [1, inf]
pmf: k**(-a)/zeta(a)
methods:
  devroye:
    description: Devroye's rejection under a rounded Pareto draw.
    setup: {tail: a - 1}
    draw: {E: exponential, V: uniform}
    let:
      # Held finite, so that a draw beyond int64 is reported and not rejected.
      K: floor(exp(min(E/tail, 700)))
    accept: V*K*expm1(-tail*log1p(1/K)) >= expm1(-tail*log(2))
    return: K
examples:
  - {a: 2}
  - {a: 4.5}
equivalents:
  numpy: zipf(a)
  scipy: zipf(a)
