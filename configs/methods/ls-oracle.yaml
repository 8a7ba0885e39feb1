# Linear scaling, by the fewest word errors on a grid: a bound, not a method.
ls-oracle:
  family: {_target_: asrnorm.warps.Linear}
  steps:
    - _target_: asrnorm.steps.GridSearch
      grid:
        alpha: ${grids.linear}
      criterion: errors
