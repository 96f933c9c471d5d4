description: The number of independent rare events, lam of them on average.
parameters:
  lam: {constraint: lam >= 0, default: 1}
support: [0, inf]
pmf: lam**k*exp(-lam)/factorial(k)
methods:
  ptrs:
    description: Hörmann's transformed rejection with a squeeze.
    when: lam >= 10
    cost: 50
    setup:
      b: 0.931 + 2.53*sqrt(lam)
      a: -0.059 + 0.02483*b
      # As published, the hat and the squeeze each cut the pmf by up to 0.6%: hence 1.01 and 0.98.
      height: 1.01*(1.1239 + 1.1328/(b - 3.4))*sqrt(2*pi*lam)
    draw: {U: uniform, V: uniform}
    let:
      centred: U - 1/2
      edge: 1/2 - abs(centred)
      K: floor((2*a/edge + b)*centred + lam + 0.43)
      # log(pmf(K)*sqrt(2*pi*lam)) by Stirling's series, as log K! cancels at a large lam.
      D: K + 1 - lam
      log_weight: D - (K + 1/2)*log1p(D/lam) - stirling_error(K + 1)
    require: K >= 0
    squeeze: edge >= 0.07 and V <= 0.98*(0.9277 - 3.6224/(b - 2))
    accept: log(V*height/(a/edge**2 + b)) <= log_weight
    return: K
  product:
    description: Counts the uniforms whose product stays above exp(-lam).
    when: lam <= 500
    setup: {limit: exp(-lam)}
    loop:
      start: {K: -1, P: 1}
      draw: {U: uniform}
      update: {K: K + 1, P: P*U}
      until: P < limit
    return: K
  arrivals:
    description: Counts the exponential gaps that fit into lam.
    when: lam <= 10000
    loop:
      start: {K: -1, time: 0}
      draw: {E: exponential}
      update: {K: K + 1, time: time + E}
      until: time > lam
    return: K
  atkinson:
    description: Atkinson's rejection under a logistic density.
    when: 30 <= lam <= 1e6
    setup:
      rate: pi/sqrt(3*lam)
      offset: log((0.767 - 3.36/lam)/rate) - lam
    draw: {U: uniform, V: uniform}
    let:
      K: floor(lam + log(U/(1 - U))/rate + 1/2)
    require: K >= 0
    accept: log(V*U*(1 - U)) <= offset + K*log(lam) - loggamma(K + 1)
    return: K
  normal_approximation:
    description: A rounded normal draw.
    when: lam > 20
    approximate: 0.07/sqrt(lam)
    draw: {Z: normal}
    return: max(0, floor(lam + 1/2 + sqrt(lam)*Z))
examples:
  - {lam: 4}
  - {lam: 35}
  - {lam: 0}
equivalents:
  numpy: poisson(lam)
  scipy: poisson(lam)
