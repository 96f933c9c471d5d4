description: The Lorentz factor of a particle in a relativistic gas.
parameters:
  theta: {constraint: theta > 0, description: "The temperature, as kT/(m c**2)."}
support: [1, inf]
pdf: x*sqrt((x - 1)*(x + 1))*exp(-(x - 1)/theta)
examples:
  - {theta: 0.5}
  - {theta: 0.002}
