# Linear scaling, by likelihood on a grid (Wang 2009, Eq. 3).
ls-ml:
  family: {_target_: asrnorm.warps.Linear}
  search: grid
  grid:
    alpha: ${grids.linear}
