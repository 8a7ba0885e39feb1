# The band-pass transform (Dognin 2003, Eq. 13), by likelihood on a grid.
bpt-ml:
  family: {_target_: asrnorm.warps.BandPass}
  steps:
    - _target_: asrnorm.steps.GridSearch
      coarse_to_fine: ${grids.coarse_to_fine}
      grid: {alpha: null, k: null}
