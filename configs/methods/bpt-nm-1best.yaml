# The band-pass transform, by Nelder-Mead on the first pass's best hypothesis (Dognin 2003).
bpt-nm-1best:
  family: {_target_: asrnorm.warps.BandPass}
  steps:
    - _target_: asrnorm.steps.NelderMead
      grid: {alpha: null, k: null}
      evaluations: 50
