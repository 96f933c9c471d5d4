description: The successes in n independent trials.
parameters:
  n: {constraint: n >= 0, integer: true}
  p: 0 <= p <= 1
support: [0, n]
pmf: binomial(n, k)*p**k*(1 - p)**(n - k)
methods:
  btrs:
    description: Hörmann's transformed rejection with a squeeze, for the rarer outcome.
    when: n*min(p, 1 - p) >= 10
    cost: 70
    setup:
      q: min(p, 1 - p)
      spread: sqrt(n*q*(1 - q))
      b: 1.15 + 2.53*spread
      a: -0.0873 + 0.0248*b + 0.01*q
      height: (2.83 + 5.1/b)*spread
      below: floor((n + 1)*q) + 1
      above: n - below + 2
    draw: {U: uniform, V: uniform}
    let:
      centred: U - 1/2
      edge: 1/2 - abs(centred)
      K: floor((2*a/edge + b)*centred + n*q + 1/2)
      # log(pmf(K)/pmf(mode)) by Stirling's series, as log factorials cancel at a large n.
      D: K + 1 - below
      tilt: D*log(above*q/(below*(1 - q)))
      curve: (K + 1/2)*log1p(D/below) + (n - K + 1/2)*log1p(-D/above)
      errors: >-
        stirling_error(below) + stirling_error(above)
        - stirling_error(K + 1) - stirling_error(n - K + 1)
    require: 0 <= K <= n
    squeeze: edge >= 0.07 and V <= 0.92 - 4.2/b
    accept: log(V*height/(a/edge**2 + b)) <= tilt - curve + errors
    return: K if p <= 1/2 else n - K
  short_search:
    description: Walks up the probabilities of the rarer outcome, whose mean is small.
    when: n*min(p, 1 - p) < 10
    cost: 80
    setup:
      q: min(p, 1 - p)
      odds: q/(1 - q)
    draw: {U: uniform}
    loop:
      start: {K: 0, P: exp(n*log1p(-q)), rest: U}
      update: {K: K + 1, P: P*odds*(n - K)/(K + 1), rest: rest - P}
      # Rounding may leave a little of U over; the other tests end the walk then.
      until: rest <= P or K >= n or P < 1e-20
    return: K if p <= 1/2 else n - K
  convolution: {of: bernoulli(p), terms: n}
examples:
  - {n: 100, p: 0.3}
  - {n: 4, p: 0.25}
  - {n: 60, p: 0.8}
  - {n: 40, p: 0.95}
equivalents:
  numpy: binomial(n, p)
  scipy: binom(n, p)
