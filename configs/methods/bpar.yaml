# A factor that changes with frequency. Reconstructed from its mention in Arsikere 2013.
bpar:
  family: {_target_: asrnorm.warps.Biparametric, knee: 0.9}
  scope: utterance
  steps:
    - _target_: asrnorm.steps.GridSearch
      coarse_to_fine: ${grids.coarse_to_fine}
      grid:
        alpha: ${grids.linear}
        tilt: null
