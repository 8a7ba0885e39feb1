# @package _global_
# Dognin's Table 4 with the rivals of Tables 1 and 2, from speechocean's training adults to its test adults.
defaults:
  - dognin2003
  - _self_

corpus:
  test: {group: adults}
decode: {lm_weight: 16, word_penalty: 0}  # the defaults, which spares decoding dev for every cell

experiment:
  figures: []
  tables:
    - title: Table 4, the whole test set
      against: none
      published_headings: [Dev01 WER %, Eval01 WER %]
      published:
        none: [44.47, 40.05]
        bpt-nm-nbest: [43.15, 38.92]
        bpt-nm-1best: [43.14, 39.04]
