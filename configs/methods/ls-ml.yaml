# Linear scaling, by likelihood on a grid (Wang 2009, Eq. 3).
ls-ml:
  family: {_target_: asrnorm.warps.Linear}
  steps:
    - _target_: asrnorm.steps.GridSearch
      grid:
        alpha: ${grids.linear}
