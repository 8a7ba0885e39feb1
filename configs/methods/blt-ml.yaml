# The bilinear transform (Dognin 2003, Eq. 3), by likelihood on a grid.
blt-ml:
  family: {_target_: asrnorm.warps.Bilinear}
  steps:
    - _target_: asrnorm.steps.GridSearch
      coarse_to_fine: ${grids.coarse_to_fine}
      grid: {a: null}
