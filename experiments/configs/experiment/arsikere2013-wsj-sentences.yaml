# @package _global_
# The cells of Arsikere's Table 2 that the claims need, from speechocean's training adults to its test adults.
defaults:
  - arsikere2013-wsj
  - _self_

corpus:
  test: {group: adults}
decode: {lm_weight: 16, word_penalty: 0}  # the defaults, which spares decoding dev for every cell

experiment:
  tables:
    - title: Table 2, with normalized training
      against: cvtln
      columns:
        - {heading: Train+Test, train_fraction: 1, training: normalized}
      published:
        none: [9.0]
        cvtln: [8.0]
        pw2: [7.7]
