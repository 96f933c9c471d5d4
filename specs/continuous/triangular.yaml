description: A straight rise to the mode, and a straight fall.
parameters:
  left: real
  mode: real
  right: real
constraints: [left <= mode <= right, left < right]
support: [left, right]
pdf: >-
  (x - left)/(mode - left) if x < mode else (right - x)/(right - mode) if x > mode else 1
methods:
  transform:
    description: The inverse cdf, on either side of the mode.
    setup:
      width: right - left
    draw: {U: uniform}
    return: >-
      left + width*sqrt(U*(mode - left)/width) if U*width < mode - left
      else right - width*sqrt((1 - U)*(right - mode)/width)
examples:
  - {left: -1, mode: 0.5, right: 4}
  - {left: 0, mode: 0, right: 2}
equivalents:
  numpy: triangular(left, mode, right)
  scipy: triang((mode - left)/(right - left), left, right - left)
