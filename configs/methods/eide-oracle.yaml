# Eide's warp (Dognin 2003, Eq. 1), by the fewest word errors on a grid: a bound, not a method.
eide-oracle:
  family: {_target_: asrnorm.warps.Eide}
  steps:
    - _target_: asrnorm.steps.GridSearch
      grid: {k: null}
      criterion: errors
