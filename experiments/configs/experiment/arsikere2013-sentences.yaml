# @package _global_
# The cells of Arsikere's Table 1 that the claims need, from speechocean's adults to its test children.
defaults:
  - arsikere2013
  - _self_

decode: {lm_weight: 16, word_penalty: 0}  # the defaults, which spares decoding dev for every cell

experiment:
  tables:
    - title: Table 1, by the share of training speakers
      against: cvtln
      columns:
        - {heading: Full, train_fraction: 1}
        - {heading: Quarter, train_fraction: 0.25}
        - {heading: "Full, worst 10", train_fraction: 1, worst: 10}
        - {heading: "Quarter, worst 10", train_fraction: 0.25, worst: 10}
      published:
        none: [9.9, 18.5, 28.6, 47.2]
        cvtln: [2.7, 3.4, 5.9, 7.8]
        pw1: [2.7, 2.9, 4.9, 5.5]
