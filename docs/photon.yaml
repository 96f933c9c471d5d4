support: [0, inf]
pdf: x**3/(exp(x) - 1)
