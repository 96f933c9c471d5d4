description: The cosine of the angle by which a free electron scatters a photon.
parameters:
  energy: {constraint: energy >= 0, description: The photon's energy over the electron's at rest.}
support: [-1, 1]
pdf: (1/(1 + energy*(1 - x)) + energy*(1 - x) + x**2)/(1 + energy*(1 - x))**2
methods:
  log_uniform_rejection:
    description: Rejection under a log-uniform ratio of the photon's energies before and after.
    when: energy > 0
    setup: {span: log1p(2*energy)}
    draw: {U: uniform, V: uniform}
    let:
      loss: expm1(U*span)
      cosine: 1 - loss/energy
    accept: 2*V*(1 + loss) <= 1/(1 + loss) + loss + cosine**2
    return: cosine
examples:
  - {energy: 1.3}
  - {energy: 200}
