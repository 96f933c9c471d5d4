kind: point_process
description: The times of independent events that come at a constant rate.
parameters:
  rate: {constraint: rate >= 0, description: The expected events a unit of time.}
rate: rate
examples:
  - {rate: 2.5}
