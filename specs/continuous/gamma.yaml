description: The sum of `shape` exponential waits, for any positive shape.
parameters:
  shape: shape > 0
  scale: {constraint: scale > 0, default: 1}
support: [0, inf]
pdf: (x/scale)**(shape - 1)*exp(-x/scale)/(scale*gamma(shape))
methods:
  marsaglia_tsang:
    description: Marsaglia and Tsang's cubed normal; below shape 1, a draw at shape + 1 is shrunk.
    cost: 45
    setup:
      d: shape - 1/3 if shape >= 1 else shape + 2/3
      c: 1/sqrt(9*d)
    draw: {Z: normal, U: uniform}
    let:
      W: c*Z
      V: 1 + W
    require: V > 0
    squeeze: U < 1 - 0.0331*Z**4
    # The usual test, with the terms that cancel at a large shape taken out.
    accept: log(U) < Z**2/6 + d*(3*log1pmx(W) - W**3)
    cases:
      - when: shape >= 1
        return: scale*d*V**3
      - when: shape < 1
        draw: {E: exponential}
        return: scale*d*V**3*exp(-E/shape)
  ahrens_dieter:
    description: Ahrens and Dieter's rejection, under a power below 1 and an exponential above.
    when: shape < 1
    setup: {area: 1 + shape/e}
    draw: {U: uniform, V: uniform}
    let:
      W: area*U
      Y: W**(1/shape) if W < 1 else -log(area*(1 - U)/shape)
    accept: V <= (exp(-Y) if W < 1 else Y**(shape - 1))
    return: scale*Y
  cheng:
    description: Cheng's rejection under a log-logistic density.
    when: shape > 1
    setup: {c: 1/sqrt(2*shape - 1)}
    draw: {U1: uniform, U2: uniform}
    let:
      T: c*log(U1/(1 - U1))
      P: U1**2*U2
      W: shape*(T - expm1(T)) + T/c - log(4)
    squeeze: W + 1 + log(4.5) >= 4.5*P
    accept: W >= log(P)
    return: scale*shape*exp(T)
  fishman:
    description: Fishman's rejection under an exponential; it slows as the root of the shape.
    when: 1 < shape <= 10000
    cost: 200
    draw: {E1: exponential, E2: exponential}
    accept: E2 > (shape - 1)*(E1 - log(E1) - 1)
    return: scale*shape*E1
  best:
    description: Best's rejection under Student's t with two degrees of freedom.
    when: shape > 1
    setup: {mode: shape - 1}
    draw: {U: uniform, V: uniform}
    let:
      W: U*(1 - U)
      Y: sqrt((3*shape - 3/4)/W)*(U - 1/2)
      X: mode + Y
    require: X > 0
    accept: log(64*W**3*V**2) <= 2*mode*log1pmx(Y/mode)
    return: scale*X
  ratio_of_uniforms: {when: shape > 1}
examples:
  - {shape: 2.5, scale: 2}
  - {shape: 0.4}
  - {shape: 60, scale: 0.1}
equivalents:
  numpy: gamma(shape, scale)
  scipy: gamma(shape, scale=scale)
