description: An angle that is drawn toward two opposite directions, one more than the other.
parameters:
  a: a > 0
support: [-pi, pi]
pdf: exp(cos(x) + a*cos(2*x))
examples:
  - {a: 1.5}
