description: The sum of df squared standard normal values.
parameters:
  df: {constraint: df > 0, description: Degrees of freedom.}
support: [0, inf]
pdf: x**(df/2 - 1)*exp(-x/2)/(2**(df/2)*gamma(df/2))
methods:
  convolution:
    description: Sums df squared normal draws.
    draw: {Z: normal}
    term: Z**2
    terms: df
  transform:
    description: Twice a gamma draw of shape df/2.
    draw: {G: gamma(df/2)}
    return: 2*G
examples:
  - {df: 3}
  - {df: 0.7}
equivalents:
  numpy: chisquare(df)
  scipy: chi2(df)
