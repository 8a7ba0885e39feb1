# The band-pass transform (Dognin 2003, Eq. 13), by the fewest word errors on a grid: a bound, not a method.
bpt-oracle:
  family: {_target_: asrnorm.warps.BandPass}
  steps:
    - _target_: asrnorm.steps.GridSearch
      grid: {alpha: null, k: null}
      criterion: errors
