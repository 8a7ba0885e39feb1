# Warp and words are chosen together. fMLLR follows, and MAP adaptation to the other speakers.
auto:
  family: {_target_: asrnorm.warps.Linear}
  own_model: true
  brief_model: true  # for short utterances
  steps:
    - _target_: asrnorm.steps.GridSearch
      coarse_to_fine: ${grids.coarse_to_fine}
      grid:
        alpha: ${grids.linear}
      criterion: decoding
      search_s: 10
    - _target_: asrnorm.steps.WarpPrior
    - _target_: asrnorm.steps.Fmllr
      fmllr_blocks: true
    - _target_: asrnorm.steps.MapAdaptation
