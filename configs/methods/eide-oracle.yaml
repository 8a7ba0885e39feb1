# Eide's warp (Dognin 2003, Eq. 1), by the fewest word errors on a grid: a bound, not a method.
defaults:
  - _self_
  - optional /stand_in@eide-oracle: eide-in-${experiment}

eide-oracle:
  family: {_target_: asrnorm.warps.Eide, knee_hz: 3500}
  steps:
    - _target_: asrnorm.steps.GridSearch
      grid: {k: null}
      criterion: errors
