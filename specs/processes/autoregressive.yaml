kind: linear_process
description: The stationary series X[t] = a1*X[t-1] + ... + ap*X[t-p] + Z[t] of normal noise Z.
parameters:
  coefficients: {constraint: vector, description: The weights a1 to ap.}
  sigma: {constraint: sigma >= 0, description: The standard deviation of the noise.}
autoregressive: coefficients
sigma: sigma
examples:
  - {coefficients: [0.5, -0.3, 0.4], sigma: 2}
  - {coefficients: [0.99], sigma: 0.5}
