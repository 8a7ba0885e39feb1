# Linear scaling, by the fewest word errors on a grid: a bound, not a method.
ls-oracle:
  family: {_target_: asrnorm.warps.Linear}
  search: grid
  grid:
    alpha: ${grids.linear}
  criterion: errors
