description: Johnson's bounded family, in which a + b*logit(x) is standard normal.
parameters:
  a: real
  b: b > 0
support: [0, 1]
cdf: ndtr(a + b*logit(x))
methods:
  transform:
    description: The logistic function of a normal draw.
    draw: {Z: normal}
    return: expit((Z - a)/b)
examples:
  - {a: 0.5, b: 1.2}
equivalents:
  scipy: johnsonsb(a, b)
  note: The logit-normal law with mean -a/b and deviation 1/b.
