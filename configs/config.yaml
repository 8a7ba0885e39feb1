# The defaults of all settings are those of asrnorm.config.settings. docs/settings.md explains them.
defaults:
  - every_setting
  - corpus: synthetic
  - features: mfcc
  - model: monophone
  - methods: [none, ls-ml]
  - experiment: null
  # Where a free corpus stands in for a paper's, the experiment also picks its speakers.
  - optional stand_in@_global_: ${experiment}-on-${corpus}
  - override hydra/job_logging: none
  - override hydra/hydra_logging: none
  - _self_

hydra:
  run:
    dir: .
  sweep:
    dir: ${out}
    subdir: ${hydra.job.num}
  output_subdir: null
