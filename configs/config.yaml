# The defaults of all settings are those of asrnorm.config.settings. docs/settings.md explains them.
defaults:
  - every_setting
  # Before the corpus and the experiment, since only then can a method's own defaults depend on those.
  - methods: [none, ls-ml]
  - corpus: synthetic
  - features: mfcc
  - model: monophone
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
