description: The radius of a particle in a Navarro-Frenk-White halo, out to the virial radius.
parameters:
  concentration: concentration > 0
  radius: {constraint: radius > 0, default: 1, description: The virial radius.}
support: [0, radius]
pdf: x/radius/(1 + concentration*x/radius)**2
examples:
  - {concentration: 10, radius: 200}
