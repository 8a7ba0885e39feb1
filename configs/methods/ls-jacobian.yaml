# As ls-matrix, with log |det A| in the likelihood (Pitz 2001).
ls-jacobian:
  family: {_target_: asrnorm.warps.Linear}
  apply: matrix
  steps:
    - _target_: asrnorm.steps.GridSearch
      coarse_to_fine: ${grids.coarse_to_fine}
      grid:
        alpha: ${grids.linear}
      jacobian: 1.0
