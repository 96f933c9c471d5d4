description: A value whose logarithm is normal.
parameters:
  mean: {constraint: real, default: 0, description: The mean of the logarithm.}
  sigma: {constraint: sigma > 0, default: 1, description: The logarithm's standard deviation.}
support: [0, inf]
pdf: exp(-((log(x) - mean)/sigma)**2/2)/(x*sigma*sqrt(2*pi))
methods:
  transform:
    description: The exponential of a normal draw.
    draw: {Z: normal}
    return: exp(mean + sigma*Z)
examples:
  - {mean: 0.5, sigma: 0.8}
  - {mean: -3, sigma: 2.5}
equivalents:
  numpy: lognormal(mean, sigma)
  scipy: lognorm(sigma, scale=exp(mean))
