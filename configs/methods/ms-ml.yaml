# A Mel shift, by likelihood on a grid (Wang 2009, Eq. 3).
ms-ml:
  family: {_target_: asrnorm.warps.MelShift}
  search: grid
  grid:
    alpha: ${grids.mel}
