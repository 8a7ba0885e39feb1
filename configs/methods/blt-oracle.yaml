# The bilinear transform (Dognin 2003, Eq. 3), by the fewest word errors on a grid: a bound, not a method.
blt-oracle:
  family: {_target_: asrnorm.warps.Bilinear}
  steps:
    - _target_: asrnorm.steps.GridSearch
      grid: {a: null}
      criterion: errors
