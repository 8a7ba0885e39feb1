# Takes Sg1, Sg2 and F3 to the training speakers' means, refined by likelihood (Arsikere 2013, Eq. 1 and 2).
defaults:
  - _self_
  - optional /stand_in@pw1: pw1-on-${corpus}

pw1:
  family: {_target_: asrnorm.warps.Landmarks}
  scope: utterance
  steps:
    - _target_: asrnorm.steps.MeasureVoice
      measure: [sg1, sg2, f3]
      per_speaker: true
    - _target_: asrnorm.steps.GridSearch
      grid: {k1: null, k2: null, k3: null}
      child_grid: {k1: [0.85, 1.15, 0.05], k2: [0.85, 1.15, 0.05], k3: [1, 1, 1]}
