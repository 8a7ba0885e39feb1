# A Mel shift that takes Sg2 to the training speakers' mean (Wang 2009, Eq. 15).
ms-sg2:
  family: {_target_: asrnorm.warps.MelShift}
  steps:
    - _target_: asrnorm.steps.MeasureVoice
      measure: [detected-sg2]
