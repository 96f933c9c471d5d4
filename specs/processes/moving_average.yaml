kind: linear_process
description: The series Z[t] + b1*Z[t-1] + ... + bq*Z[t-q] of normal noise Z.
parameters:
  coefficients: {constraint: vector, description: "The weights b1 to bq; that of Z[t] is 1."}
  sigma: {constraint: sigma >= 0, description: The standard deviation of the noise.}
moving_average: coefficients
sigma: sigma
examples:
  - {coefficients: [0.6, -0.3], sigma: 2}
