description: Every integer from low to high, both included, is equally likely.
parameters:
  low: integer
  high: integer
constraints: [low <= high]
support: [low, high]
pmf: 1/(high - low + 1)
methods:
  integers:
    description: A random word, reduced without bias; exact over the whole of int64.
    cost: 8
    draw:
      K: integers(low, high)
    return: K
examples:
  - {low: -3, high: 96}
equivalents:
  numpy: integers(low, high, endpoint=True)
  scipy: randint(low, high + 1)
