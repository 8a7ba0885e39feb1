# Eide's warp (Dognin 2003, Eq. 1), by likelihood on a grid.
defaults:
  - _self_
  - optional /stand_in@eide-ml: eide-in-${experiment}

eide-ml:
  family: {_target_: asrnorm.warps.Eide, knee_hz: 3500}
  steps:
    - _target_: asrnorm.steps.GridSearch
      coarse_to_fine: ${grids.coarse_to_fine}
      grid: {k: null}
