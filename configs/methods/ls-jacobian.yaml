# As ls-matrix, with log |det A| in the likelihood (Pitz 2001).
ls-jacobian:
  family: {_target_: asrnorm.warps.Linear}
  search: grid
  grid:
    alpha: ${grids.linear}
  apply: matrix
  jacobian: 1.0
