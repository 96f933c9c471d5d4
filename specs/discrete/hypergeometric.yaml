description: The good items in a sample that is drawn without replacement.
parameters:
  ngood: {constraint: ngood >= 0, integer: true}
  nbad: {constraint: nbad >= 0, integer: true}
  nsample: {constraint: nsample >= 0, integer: true}
constraints: [nsample - nbad <= ngood]
support:
  - max(0, nsample - nbad)
  - min(nsample, ngood)
pmf: binomial(ngood, k)*binomial(nbad, nsample - k)/binomial(ngood + nbad, nsample)
methods:
  stadlober:
    description: Stadlober's ratio of uniforms.
    when: 2 <= ngood + nbad <= 1e6
    cost: 350
    setup:
      total: ngood + nbad
      mean: nsample*ngood/total
      variance: mean*nbad/total*(total - nsample)/(total - 1)
      width: 2*sqrt(2/e*(variance + 1/2)) + 3 - 2*sqrt(3/e)
      mode: floor((nsample + 1)*(ngood + 1)/(total + 2))
      at_mode: >-
        loggamma(mode + 1) + loggamma(ngood - mode + 1)
        + loggamma(nsample - mode + 1) + loggamma(nbad - nsample + mode + 1)
    draw: {U: uniform, V: uniform}
    let:
      K: floor(mean + 1/2 + width*(V - 1/2)/U)
      at_K: >-
        loggamma(K + 1) + loggamma(ngood - K + 1)
        + loggamma(nsample - K + 1) + loggamma(nbad - nsample + K + 1)
    require: max(0, nsample - nbad) <= K <= min(nsample, ngood)
    accept: 2*log(U) <= at_mode - at_K
    return: K
  linear_search: {}
examples:
  - {ngood: 50, nbad: 70, nsample: 30}
  - {ngood: 30, nbad: 5, nsample: 20}
equivalents:
  numpy: hypergeometric(ngood, nbad, nsample)
  scipy: hypergeom(ngood + nbad, ngood, nsample)
