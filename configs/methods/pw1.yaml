# Takes Sg1, Sg2 and F3 to adult means, refined by likelihood (Arsikere 2013, Eq. 1 and 2).
pw1:
  family: {_target_: asrnorm.warps.Landmarks}
  scope: utterance
  steps:
    - _target_: asrnorm.steps.MeasureVoice
      measure: [sg1, sg2, f3]
      reference_hz: [601, 1419, 2614]
    - _target_: asrnorm.steps.GridSearch
      grid: {k1: null, k2: null, k3: null}
      child_grid: {k1: [0.85, 1.15, 0.05], k2: [0.85, 1.15, 0.05], k3: [1, 1, 1]}
