kind: gaussian_process
description: Brownian motion that is pinned at time 0 and at the horizon.
parameters:
  sigma: {constraint: sigma >= 0, default: 1, description: That of the motion before it is pinned.}
  horizon: {constraint: horizon > 0, default: 1}
  start: {constraint: real, default: 0, description: The value at time 0.}
  end: {constraint: real, default: 0, description: The value at the horizon.}
support: [0, horizon]
mean: start*(1 - t/horizon) + end*t/horizon
covariance: sigma**2*min(s, t)*(horizon - max(s, t))/horizon
examples:
  - {sigma: 2, horizon: 3, start: 1, end: -2}
