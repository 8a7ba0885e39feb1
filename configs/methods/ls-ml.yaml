# Linear scaling, by likelihood on a grid (Wang 2009, Eq. 3).
ls-ml:
  family: {_target_: asrnorm.warps.Linear}
  steps:
    - _target_: asrnorm.steps.GridSearch
      coarse_to_fine: ${grids.coarse_to_fine}
      grid:
        alpha: ${grids.linear}
