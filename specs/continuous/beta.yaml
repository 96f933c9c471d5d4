description: A random share, as of a successes and b failures.
parameters:
  a: a > 0
  b: b > 0
support: [0, 1]
pdf: x**(a - 1)*(1 - x)**(b - 1)/beta(a, b)
methods:
  gamma_ratio:
    description: One gamma draw's share of the sum of two; in logarithms where they could underflow.
    cost: 95
    cases:
      - when: a >= 0.1 and b >= 0.1
        draw: {G1: gamma(a), G2: gamma(b)}
        return: G1/(G1 + G2)
      - when: a < 0.1 or b < 0.1
        draw: {G1: gamma(a + 1), G2: gamma(b + 1), E1: exponential, E2: exponential}
        return: expit(log(G1/G2) - E1/a + E2/b)
  cheng:
    description: Cheng's rejection under a log-logistic density of the odds.
    when: a > 1 and b > 1
    cost: 110
    setup:
      s: a + b
      c: sqrt((s - 2)/(a*(b - 1) + b*(a - 1)))
    draw: {U1: uniform, U2: uniform}
    let:
      T: c*log(U1/(1 - U1))
      W: a*exp(T)
      # a*T + s*log(s/(b + W)), from whichever side does not cancel.
      drop: a*T - s*log1p(a*expm1(T)/s) if a <= b else -b*T - s*log1p(b*expm1(-T)/s)
    accept: drop + T/c >= log(4*U1**2*U2)
    return: W/(b + W)
  johnk:
    description: Jöhnk's two powers of uniforms, in logarithms.
    when: a <= 1 and b <= 1
    cost: 90
    draw: {E1: exponential, E2: exponential}
    let: {log_A: -E1/a, log_B: -E2/b}
    accept: exp(min(log_A, log_B)) <= -expm1(max(log_A, log_B))
    return: expit(log_A - log_B)
examples:
  - {a: 2, b: 4}
  - {a: 0.6, b: 0.7}
  - {a: 0.08, b: 3}
  - {a: 30, b: 1.5}
equivalents:
  numpy: beta(a, b)
  scipy: beta(a, b)
