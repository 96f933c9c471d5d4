description: The length of a centred normal vector in df dimensions.
parameters:
  df: df > 0
  scale: {constraint: scale > 0, default: 1}
support: [0, inf]
pdf: (x/scale)**(df - 1)*exp(-(x/scale)**2/2)
methods:
  transform:
    description: The root of a gamma draw.
    when: df >= 0.2
    draw: {G: gamma(df/2)}
    return: scale*sqrt(2*G)
examples:
  - {df: 4.5, scale: 2}
equivalents:
  scipy: chi(df, scale=scale)
