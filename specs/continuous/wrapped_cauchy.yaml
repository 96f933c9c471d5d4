description: A Cauchy value wound round the circle.
parameters:
  rho: {constraint: 0 <= rho < 1, description: The mean of the cosine.}
support: [-pi, pi]
pdf: (1 - rho**2)/(2*pi*((1 - rho)**2 + 4*rho*sin(x/2)**2))
methods:
  transform:
    description: The inverse cdf.
    draw: {U: uniform}
    return: 2*atan((1 - rho)/(1 + rho)*tan(pi*(U - 1/2)))
examples:
  - {rho: 0.6}
equivalents:
  note: scipy's `wrapcauchy(rho)` is the same angle on [0, 2 pi].
