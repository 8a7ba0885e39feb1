# The warp of ls-ml, as a matrix on the unwarped cepstra (Pitz 2001).
ls-matrix:
  family: {_target_: asrnorm.warps.Linear}
  search: grid
  grid:
    alpha: ${grids.linear}
  apply: matrix
