kind: gaussian_vector
description: The Gaussian vector with a given mean and covariance, which may be singular.
parameters:
  mean: vector
  cov: {constraint: matrix, description: Symmetric and positive semidefinite.}
mean: mean
covariance: cov
examples:
  - {mean: [1, -2, 0.5], cov: [[4, 1.2, -0.6], [1.2, 1, 0.1], [-0.6, 0.1, 0.5]]}
  - {mean: [0, 3, 1, 7], cov: [[1, 2, 0, 0], [2, 5, 1, 0], [0, 1, 1, 0], [0, 0, 0, 0]]}
equivalents:
  numpy: multivariate_normal(mean, cov)
  scipy: multivariate_normal(mean, cov, allow_singular=True)
