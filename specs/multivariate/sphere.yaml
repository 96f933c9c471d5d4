kind: normalised
description: A direction, uniform on the surface of the unit sphere.
parameters:
  dim: {constraint: dim >= 1, integer: true, description: The dimension of the space.}
length: dim
divide_by: length
logpdf: loggamma(dim/2) - dim/2*log(pi) - log(2)
methods:
  normal_ratio:
    description: A normal vector over its length.
    draw: {Z: normal}
    component: Z
examples:
  - {dim: 3}
  - {dim: 2}
  - {dim: 12}
equivalents:
  scipy: uniform_direction(dim)
