# @package _global_
# The F3 ratio and the Mel shift, which section 4.1 finds poorer than CVTLN. Like it, they warp each utterance for itself.
defaults:
  - arsikere2013
  - _self_

methods:
  ls-f3: {scope: utterance}
  ms-ml: {scope: utterance}
grids:
  mel: [-300, 100, 10]  # CVTLN's range, at Wang's 10 Mel for 0.01

experiment:
  tables:
    - title: section 4.1, with full training
      against: cvtln
