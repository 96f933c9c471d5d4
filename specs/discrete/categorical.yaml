description: One of several values, each with a chance in proportion to its weight.
parameters:
  weights: {constraint: vector, description: "They need not sum to 1. Each row of a matrix is a table of its own."}
  values: {constraint: vector, description: "Numbers or labels; 0, 1, 2 and so on if absent."}
weights: weights
values: values
examples:
  - {weights: [1, 0, 4, 2, 3]}
  - {weights: [0.5, 0.001, 0.25, 0.249], values: [2.5, -1, 0.5, 2.5]}
equivalents:
  numpy: choice(values, p=weights/sum(weights))
  scipy: rv_discrete(values=(values, weights/sum(weights)))
