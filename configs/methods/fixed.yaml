# One linear factor for all test speakers together: what is left to gain for each speaker?
fixed:
  family: {_target_: asrnorm.warps.Linear}
  scope: all
  steps:
    - _target_: asrnorm.steps.GridSearch
      coarse_to_fine: ${grids.coarse_to_fine}
      grid:
        alpha: ${grids.linear}
