# As pw1, with Sg3 for F3. A child's Sg3 has no estimator, so a child stays unwarped.
defaults:
  - _self_
  - optional /stand_in@pw2: pw2-on-${corpus}

pw2:
  family: {_target_: asrnorm.warps.Landmarks}
  scope: utterance
  steps:
    - _target_: asrnorm.steps.MeasureVoice
      measure: [sg1, sg2, sg3]
      per_speaker: true
    - _target_: asrnorm.steps.GridSearch
      grid: {k1: null, k2: null, k3: null}
