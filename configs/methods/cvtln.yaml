# Conventional VTLN as in Arsikere 2013: linear scaling with a knee, for each utterance.
cvtln:
  family: {_target_: asrnorm.warps.Knee, knee: 0.9}
  scope: utterance
  steps:
    - _target_: asrnorm.steps.GridSearch
      coarse_to_fine: ${grids.coarse_to_fine}
      grid:
        alpha: ${grids.linear}
