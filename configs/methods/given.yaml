# Warps from the warps.csv or the Kaldi spk2warp that methods.given.file names.
given:
  family: {_target_: asrnorm.warps.Linear}
  steps:
    - _target_: asrnorm.steps.Given
