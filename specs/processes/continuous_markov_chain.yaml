kind: markov_chain
description: The jump times and the states of a chain that stays an exponential time in each state.
parameters:
  generator:
    constraint: matrix
    description: Row i holds the rates of jumps from state i, and minus their sum on the diagonal.
generator: generator
examples:
  - {generator: [[-3, 2, 1], [0, -0.5, 0.5], [4, 1, -5]]}
  - {generator: [[-1, 1, 0], [2, -2.5, 0.5], [0, 0, 0]]}
