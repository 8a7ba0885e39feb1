# A Mel shift, by likelihood on a grid (Wang 2009, Eq. 3).
ms-ml:
  family: {_target_: asrnorm.warps.MelShift, cutoffs_hz: null}
  search: grid
  grid:
    alpha: ${grids.mel}
