# Linear scaling that takes F3 to the training speakers' mean. Arsikere 2013 takes it to 2614 Hz.
ls-f3:
  family: {_target_: asrnorm.warps.Linear}
  steps:
    - _target_: asrnorm.steps.MeasureVoice
      measure: [f3]
