kind: selection
description: A whole population in random order.
parameters:
  population: {constraint: population >= 0, integer: true}
population: population
examples:
  - {population: 5}
  - {population: 300}
equivalents:
  numpy: permutation(population)
