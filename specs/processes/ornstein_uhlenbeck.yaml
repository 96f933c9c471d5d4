kind: gaussian_process
description: The stationary solution of dX = theta*(mu - X) dt + sigma dW.
parameters:
  theta: {constraint: theta > 0, description: The rate of return to the mean.}
  sigma: {constraint: sigma >= 0, default: 1, description: The strength of the noise.}
  mu: {constraint: real, default: 0, description: The mean.}
mean: mu
covariance: sigma**2*exp(-theta*abs(s - t))/(2*theta)
examples:
  - {theta: 1.5, sigma: 2, mu: -1}
