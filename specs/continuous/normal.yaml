description: The Gaussian bell.
parameters:
  loc: {constraint: real, default: 0, description: The mean.}
  scale: {constraint: scale > 0, default: 1, description: The standard deviation.}
support: [-inf, inf]
pdf: exp(-((x - loc)/scale)**2/2)/(scale*sqrt(2*pi))
methods:
  box_muller:
    description: Box and Muller's two normals from a radius and an angle.
    draw: {U1: uniform, U2: uniform}
    let:
      radius: scale*sqrt(-2*log(U1))
      angle: 2*pi*U2
    return: [loc + radius*cos(angle), loc + radius*sin(angle)]
  polar:
    description: Marsaglia's two normals from a point in the unit disc.
    draw: {U1: uniform, U2: uniform}
    let:
      V1: 2*U1 - 1
      V2: 2*U2 - 1
      S: V1**2 + V2**2
      stretch: scale*sqrt(-2*log(S)/S)
    accept: 0 < S < 1
    return: [loc + stretch*V1, loc + stretch*V2]
  exponential_rejection:
    description: Rejection under an exponential, and a random sign.
    draw: {E1: exponential, E2: exponential, S: sign}
    accept: E2 > (E1 - 1)**2/2
    return: loc + scale*S*E1
  ratio_of_uniforms: {}
examples:
  - {loc: 1, scale: 2}
equivalents:
  numpy: normal(loc, scale)
  scipy: norm(loc, scale)
