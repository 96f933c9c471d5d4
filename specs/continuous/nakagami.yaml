description: The amplitude of a radio signal that fades over many paths.
parameters:
  m: m > 0
  scale: {constraint: scale > 0, default: 1, description: The root mean square.}
support: [0, inf]
pdf: (x/scale)**(2*m - 1)*exp(-m*(x/scale)**2)
methods:
  transform:
    description: The root of a gamma draw.
    when: m >= 0.1
    draw: {G: gamma(m)}
    return: scale*sqrt(G/m)
examples:
  - {m: 1.8, scale: 2}
equivalents:
  scipy: nakagami(m, scale=scale)
