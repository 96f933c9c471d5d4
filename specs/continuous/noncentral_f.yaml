description: The ratio of a noncentral mean square to a central one.
parameters:
  dfnum: dfnum > 0
  dfden: dfden > 0
  nonc: nonc >= 0
support: [0, inf]
pdf: >-
  x**(dfnum/2 - 1)*(1 + dfnum*x/dfden)**(-(dfnum + dfden)/2)
  *hyp1f1((dfnum + dfden)/2, dfnum/2, nonc/2/(1 + dfden/(dfnum*x)))
methods:
  transform:
    description: A noncentral chi-square draw over a gamma draw.
    when: dfnum >= 0.2 and dfden >= 0.2
    draw:
      C: noncentral_chi_square(dfnum, nonc)
      G: gamma(dfden/2)
    return: C*dfden/(2*G*dfnum)
examples:
  - {dfnum: 3, dfden: 20, nonc: 3}
equivalents:
  numpy: noncentral_f(dfnum, dfden, nonc)
  scipy: ncf(dfnum, dfden, nonc)
