# Eide's warp (Dognin 2003, Eq. 1), by likelihood on a grid.
eide-ml:
  family: {_target_: asrnorm.warps.Eide}
  steps:
    - _target_: asrnorm.steps.GridSearch
      grid: {k: null}
