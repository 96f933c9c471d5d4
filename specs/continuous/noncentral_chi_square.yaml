description: The sum of df squared normals whose squared means add up to nonc.
parameters:
  df: df > 0
  nonc: nonc >= 0
support: [0, inf]
pdf: >-
  exp(-x/2)*x**(df/4 - 1/2)*besseli(df/2 - 1, sqrt(nonc*x)) if nonc > 0
  else exp(-x/2)*x**(df/2 - 1)
methods:
  transform:
    description: One shifted normal carries all of nonc; up to one degree, a Poisson mixture.
    cases:
      - when: df > 1
        draw: {G: gamma((df - 1)/2), Z: normal}
        return: 2*G + (Z + sqrt(nonc))**2
      - when: df <= 1 and nonc <= 1e15
        draw: {K: poisson(nonc/2), G: gamma(df/2 + K)}
        return: 2*G
examples:
  - {df: 3, nonc: 2.5}
  - {df: 0.8, nonc: 6}
equivalents:
  numpy: noncentral_chisquare(df, nonc)
  scipy: ncx2(df, nonc)
