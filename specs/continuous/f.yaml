description: The ratio of two independent mean squares.
parameters:
  dfnum: dfnum > 0
  dfden: dfden > 0
support: [0, inf]
pdf: >-
  (dfnum/dfden)**(dfnum/2)*x**(dfnum/2 - 1)*(1 + dfnum*x/dfden)**(-(dfnum + dfden)/2)
  /beta(dfnum/2, dfden/2)
methods:
  transform:
    description: A ratio of two gamma draws.
    when: dfnum >= 0.2 and dfden >= 0.2
    draw: {G1: gamma(dfnum/2), G2: gamma(dfden/2)}
    return: G1*dfden/(G2*dfnum)
examples:
  - {dfnum: 5, dfden: 12}
  - {dfnum: 1, dfden: 3}
equivalents:
  numpy: f(dfnum, dfden)
  scipy: f(dfnum, dfden)
