# Conventional VTLN as in Arsikere 2013: linear scaling with a knee, for each utterance.
cvtln:
  family: {_target_: asrnorm.warps.Knee, knee: 0.9}
  search: grid
  grid:
    alpha: ${grids.linear}
  scope: utterance
