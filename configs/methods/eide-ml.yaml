# Eide's warp (Dognin 2003, Eq. 1), by likelihood on a grid.
eide-ml:
  family: {_target_: asrnorm.warps.Eide}
  search: grid
  grid: {k: null}
