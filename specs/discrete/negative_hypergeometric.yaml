description: The good items that are drawn, without replacement, before the r-th bad one.
parameters:
  ngood: {constraint: ngood >= 0, integer: true}
  nbad: {constraint: nbad >= 1, integer: true}
  r: {constraint: r >= 1, integer: true}
constraints: [r <= nbad]
support: [0, ngood]
pmf: binomial(k + r - 1, k)*binomial(ngood - k + nbad - r, ngood - k)
methods:
  transform:
    description: A beta-binomial draw.
    draw:
      K: beta_binomial(ngood, r, nbad - r + 1)
    return: K
examples:
  - {ngood: 25, nbad: 12, r: 5}
equivalents:
  scipy: nhypergeom(ngood + nbad, ngood, r)
