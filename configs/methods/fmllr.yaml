# An affine transform of each speaker's features, with speaker-adaptive training, and no warp.
fmllr:
  family: {_target_: asrnorm.warps.Linear}
  steps:
    - _target_: asrnorm.steps.Fmllr
