# A Mel shift, by likelihood on a grid (Wang 2009, Eq. 3).
ms-ml:
  family: {_target_: asrnorm.warps.MelShift}
  steps:
    - _target_: asrnorm.steps.GridSearch
      coarse_to_fine: ${grids.coarse_to_fine}
      grid:
        alpha: ${grids.mel}
