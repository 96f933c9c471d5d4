description: The energy at which a resonance of a given mass and width is made.
parameters:
  mass: mass > 0
  width: width > 0
support: [0, inf]
pdf: 1/(((x - mass)*(x + mass))**2 + (mass*width)**2)
examples:
  - {mass: 91.19, width: 2.495}
equivalents:
  scipy: rel_breitwigner(mass/width, scale=width)
