description: The difference of two independent Poisson counts.
parameters:
  mu1: mu1 > 0
  mu2: mu2 > 0
support: [-inf, inf]
pmf: exp(-mu1 - mu2)*(mu1/mu2)**(k/2)*besseli(abs(k), 2*sqrt(mu1*mu2))
methods:
  transform:
    description: The difference of two Poisson draws.
    draw: {K1: poisson(mu1), K2: poisson(mu2)}
    return: K1 - K2
examples:
  - {mu1: 6, mu2: 2.5}
equivalents:
  scipy: skellam(mu1, mu2)
