# Linear scaling, by the likelihood under one text-independent GMM (Wegmann 1996). It needs no first pass.
ls-ubm:
  family: {_target_: asrnorm.warps.Linear}
  steps:
    - _target_: asrnorm.steps.GridSearch
      coarse_to_fine: ${grids.coarse_to_fine}
      grid:
        alpha: ${grids.linear}
      criterion: ubm
