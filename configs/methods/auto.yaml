# Warp and words are chosen together. fMLLR follows, and the model moves towards the other speakers.
auto:
  family: {_target_: asrnorm.warps.Linear}
  search: grid
  grid:
    alpha: [0.70, 1.42, 0.03]
  criterion: decoding
  search_s: 10
  fmllr: true
  fmllr_blocks: true
  pool: true
  own_model: true
  brief_model: true
