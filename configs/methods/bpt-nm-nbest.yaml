# The band-pass transform, by Nelder-Mead on the first pass's N-best lists (Dognin 2003).
bpt-nm-nbest:
  family: {_target_: asrnorm.warps.BandPass}
  steps:
    - _target_: asrnorm.steps.NelderMead
      grid: {alpha: null, k: null}
      evaluations: 50
      criterion: nbest
      nbest: 100
