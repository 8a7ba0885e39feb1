# A Bark shift that takes Sg2 to the training speakers' mean (Wang 2009, Eq. 15).
bs-sg2:
  family: {_target_: asrnorm.warps.BarkShift}
  steps:
    - _target_: asrnorm.steps.MeasureVoice
      measure: [detected-sg2]
