kind: gaussian_process
description: The Wiener process from 0, whose increments are independent and normal.
parameters:
  sigma: {constraint: sigma >= 0, default: 1, description: The standard deviation at time 1.}
  drift: {constraint: real, default: 0, description: The mean at time 1.}
support: [0, inf]
mean: drift*t
covariance: sigma**2*min(s, t)
examples:
  - {sigma: 2, drift: 0.5}
