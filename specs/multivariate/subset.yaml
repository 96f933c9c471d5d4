kind: selection
description: k distinct members of a population, in random order.
parameters:
  population: {constraint: population >= 0, integer: true}
  k: {constraint: 0 <= k <= population, integer: true}
population: population
take: k
examples:
  - {population: 7, k: 3}
  - {population: 30, k: 2}
  - {population: 1e12, k: 20}
equivalents:
  numpy: choice(population, k, replace=False)
