# The warp of ls-ml, as a matrix on the unwarped cepstra (Pitz 2001).
ls-matrix:
  family: {_target_: asrnorm.warps.Linear}
  apply: matrix
  steps:
    - _target_: asrnorm.steps.GridSearch
      coarse_to_fine: ${grids.coarse_to_fine}
      grid:
        alpha: ${grids.linear}
