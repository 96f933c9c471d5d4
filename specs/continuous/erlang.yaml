description: The time to pass through k exponential stages.
parameters:
  k: {constraint: k >= 1, integer: true, description: The number of stages.}
  scale: {constraint: scale > 0, default: 1, description: The mean of one stage.}
support: [0, inf]
pdf: (x/scale)**(k - 1)*exp(-x/scale)/(scale*gamma(k))
methods:
  convolution: {of: exponential(scale), terms: k}
  transform:
    description: A gamma draw of shape k.
    draw: {G: gamma(k)}
    return: scale*G
examples:
  - {k: 4, scale: 0.5}
  - {k: 1}
equivalents:
  numpy: gamma(k, scale)
  scipy: erlang(k, scale=scale)
