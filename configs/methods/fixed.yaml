# One linear factor for all test speakers together: what is left to gain for each speaker?
fixed:
  family: {_target_: asrnorm.warps.Linear}
  search: grid
  grid:
    alpha: ${grids.linear}
  scope: all
