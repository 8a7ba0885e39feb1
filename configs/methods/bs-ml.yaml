# A Bark shift, by likelihood on a grid (Wang 2009, Eq. 3).
bs-ml:
  family: {_target_: asrnorm.warps.BarkShift}
  search: grid
  grid:
    alpha: ${grids.bark}
