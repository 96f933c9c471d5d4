description: A skewed bell with exponential tails, used for returns on assets.
parameters:
  a: {constraint: a > 0, description: The steepness of the tails.}
  b: {constraint: real, description: The asymmetry.}
  loc: {constraint: real, default: 0}
  scale: {constraint: scale > 0, default: 1}
constraints: [abs(b) < a]
support: [-inf, inf]
pdf: >-
  besselk(1, a*hypot(1, (x - loc)/scale))*exp(b*(x - loc)/scale)/hypot(1, (x - loc)/scale)
methods:
  transform:
    description: A normal draw whose variance is a Wald draw.
    draw:
      W: wald(1/sqrt((a - b)*(a + b)))
      Z: normal
    return: loc + scale*(b*W + sqrt(W)*Z)
examples:
  - {a: 2, b: 0.7, loc: 1, scale: 2}
equivalents:
  scipy: norminvgauss(a, b, loc, scale)
