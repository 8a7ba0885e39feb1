# A factor for each of two regions of an utterance. Reconstructed from its mention in Arsikere 2013.
rvtln:
  family: {_target_: asrnorm.warps.Knee, knee: 0.9}
  scope: utterance
  steps:
    - _target_: asrnorm.steps.GridSearch
      grid:
        alpha: ${grids.linear}
    - _target_: asrnorm.steps.Regions
      regions: 2
