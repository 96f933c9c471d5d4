description: A normal peak with a power-law tail on its low side, as in a calorimeter.
parameters:
  alpha: {constraint: alpha > 0, description: How many scales below the peak the tail starts.}
  n: {constraint: n > 1, description: The power of the tail.}
  loc: {constraint: real, default: 0}
  scale: {constraint: scale > 0, default: 1}
support: [-inf, inf]
pdf: >-
  exp(-((x - loc)/scale)**2/2) if (x - loc)/scale > -alpha
  else exp(-alpha**2/2)*(1 - alpha/n*((x - loc)/scale + alpha))**-n
examples:
  - {alpha: 1.2, n: 3, loc: 1, scale: 2}
equivalents:
  scipy: crystalball(alpha, n, loc, scale)
