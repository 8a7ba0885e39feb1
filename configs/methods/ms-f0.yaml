# A Mel shift that takes the median pitch to the training speakers' mean. Reconstructed.
ms-f0:
  family: {_target_: asrnorm.warps.MelShift}
  steps:
    - _target_: asrnorm.steps.MeasureVoice
      measure: [f0]
