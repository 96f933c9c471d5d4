description: The cosine of the angle by which dust or tissue scatters light.
parameters:
  g: {constraint: -1 < g < 1, description: The mean cosine.}
support: [-1, 1]
pdf: (1 - g**2)/2*(1 + g**2 - 2*g*x)**(-3/2)
methods:
  transform:
    description: The inverse cdf, in a form that holds at g = 0.
    draw: {U: uniform}
    let:
      below: 1 - g + 2*g*U
    return: 2*U*(1 + g)**2*(1 - g + g*U)/below**2 - 1
examples:
  - {g: 0.8}
  - {g: -0.3}
