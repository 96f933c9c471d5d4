description: The mass of a newborn star in solar masses, with slopes 0.3, 1.3 and 2.3.
parameters:
  low: {constraint: low > 0, default: 0.01}
  high: {constraint: high > 0, default: 150}
constraints: [low < high]
support: [low, high]
pdf: >-
  (x/0.08)**-0.3 if x < 0.08
  else (x/0.08)**-1.3 if x < 0.5
  else (0.5/0.08)**-1.3*(x/0.5)**-2.3
examples:
  - {low: 0.01, high: 150}
  - {low: 0.1, high: 50}
