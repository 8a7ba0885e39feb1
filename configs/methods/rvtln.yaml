# A factor for each of two regions of an utterance. Reconstructed from its mention in Arsikere 2013.
rvtln:
  family: {_target_: asrnorm.warps.Knee, knee: 0.9}
  search: grid
  grid:
    alpha: ${grids.linear}
  regions: 2
  scope: utterance
