kind: markov_chain
description: The states of a chain that moves in steps, each by the row of the state before.
parameters:
  transition:
    constraint: matrix
    description: Row i holds the probabilities of the next state after state i.
transition: transition
examples:
  - {transition: [[0.6, 0.3, 0.1], [0.2, 0, 0.8], [0.5, 0.25, 0.25]]}
  - {transition: [[0.9, 0.1, 0], [0.3, 0.65, 0.05], [0, 0, 1]]}
