description: The time at which a drifting Brownian path first reaches a level; the inverse Gaussian.
parameters:
  mean: mean > 0
  scale: {constraint: scale > 0, default: 1}
support: [0, inf]
pdf: sqrt(scale/(2*pi*x**3))*exp(-scale*(x - mean)**2/(2*mean**2*x))
methods:
  transform:
    description: One of the two roots that give a squared normal draw.
    draw: {Z: normal, U: uniform}
    let:
      Y: mean*Z**2/(2*scale)
      root: 1 + Y + sqrt(Y)*sqrt(Y + 2)
    return: mean/root if U*(1 + root) <= root else mean*root
examples:
  - {mean: 1.5, scale: 2}
equivalents:
  numpy: wald(mean, scale)
  scipy: invgauss(mean/scale, scale=scale)
