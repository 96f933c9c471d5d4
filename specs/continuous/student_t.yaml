description: A normal value over an estimate of its spread with df degrees of freedom.
parameters:
  df: df > 0
support: [-inf, inf]
pdf: (1 + x**2/df)**(-(df + 1)/2)/(sqrt(df)*beta(1/2, df/2))
methods:
  transform:
    description: A normal draw over the root of a gamma draw, which is kept from underflowing.
    cases:
      - when: df >= 0.2
        draw: {Z: normal, G: gamma(df/2)}
        return: Z*sqrt(df/(2*G))
      - when: df < 0.2
        draw: {Z: normal, G: gamma(df/2 + 1), E: exponential}
        return: Z*sqrt(df/(2*G))*exp(E/df)
examples:
  - {df: 5}
  - {df: 0.15}
equivalents:
  numpy: standard_t(df)
  scipy: t(df)
