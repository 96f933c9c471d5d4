description: An angle that gathers round the direction mu.
parameters:
  mu: real
  kappa: kappa >= 0
support: [-pi, pi]
pdf: exp(-2*kappa*sin((x - mu)/2)**2)
methods:
  wrapped_cauchy_rejection:
    description: Rejection under a wrapped Cauchy density, as Best and Fisher chose it.
    when: abs(mu) <= 1e4
    setup:
      spread: 1/sqrt(2*kappa + hypot(1, 2*kappa))
      least: (1 + spread**2)/2
    draw: {U: uniform, V: uniform}
    let:
      T: spread*tan(pi*(U - 1/2))
      Y: least + 2*kappa*T**2/(1 + T**2)
    squeeze: V <= Y*(2 - Y)
    accept: log(V/Y) <= 1 - Y
    return: mod(mu + 2*atan(T) + pi, 2*pi) - pi
examples:
  - {mu: 0, kappa: 2}
  - {mu: 2.5, kappa: 0.7}
equivalents:
  numpy: vonmises(mu, kappa)
  scipy: vonmises(kappa, mu)
  note: Angles are wrapped into [-pi, pi], as in numpy; scipy's cdf starts at mu - pi.
