description: A share much like beta's, with a cdf in closed form.
parameters:
  a: a > 0
  b: b > 0
support: [0, 1]
pdf: a*b*x**(a - 1)*(1 - x**a)**(b - 1)
examples:
  - {a: 2, b: 5}
  - {a: 0.6, b: 0.8}
