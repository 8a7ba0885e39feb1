# A Bark offset, by likelihood on a grid. Reconstructed from its mention in Wang 2009.
bo-ml:
  family: {_target_: asrnorm.warps.BarkOffset}
  steps:
    - _target_: asrnorm.steps.GridSearch
      coarse_to_fine: ${grids.coarse_to_fine}
      grid:
        alpha: ${grids.bark}
