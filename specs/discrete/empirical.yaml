description: One of the observed data, each as likely as the next; the draws of a bootstrap.
parameters:
  data: {constraint: vector, description: Numbers or labels.}
values: data
examples:
  - {data: [1.5, 0.25, 4, 1.5, -2, 7]}
equivalents:
  numpy: choice(data)
