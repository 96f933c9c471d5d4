description: The cosine of the angle by which a small particle scatters unpolarised light.
support: [-1, 1]
pdf: 3/8*(1 + x**2)
methods:
  composition: {}
