description: The energy of a neutron from fission.
parameters:
  a: {constraint: a > 0, description: An energy.}
  b: {constraint: b > 0, description: The reciprocal of an energy.}
support: [0, inf]
pdf: exp(-x/a)*sinh(sqrt(b*x))
methods:
  transform:
    description: The energy of a Maxwellian particle that leaves a moving fragment.
    draw: {Z: normal, E: exponential}
    return: a*(E + (Z + sqrt(a*b/2))**2/2)
examples:
  - {a: 0.988, b: 2.249}
equivalents:
  scipy: ncx2(3, a*b/2, scale=a/2)
