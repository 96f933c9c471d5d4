description: A straight rise, a level stretch from start to end, and a straight fall.
parameters:
  left: real
  start: real
  end: real
  right: real
constraints: [left <= start <= end <= right, left < right]
support: [left, right]
pdf: >-
  (x - left)/(start - left) if x < start else (right - x)/(right - end) if x > end else 1
examples:
  - {left: -1, start: 0, end: 2, right: 5}
equivalents:
  scipy: >-
    trapezoid((start - left)/(right - left), (end - left)/(right - left), left, right - left)
