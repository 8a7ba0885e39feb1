# A Bark shift, by likelihood on a grid (Wang 2009, Eq. 3).
bs-ml:
  family: {_target_: asrnorm.warps.BarkShift}
  steps:
    - _target_: asrnorm.steps.GridSearch
      coarse_to_fine: ${grids.coarse_to_fine}
      grid:
        alpha: ${grids.bark}
