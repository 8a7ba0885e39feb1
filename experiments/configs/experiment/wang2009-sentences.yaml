# @package _global_
# The cells of Wang's Tables 1 and 2 that the claims need, from speechocean's men to its test children.
defaults:
  - wang2009
  - _self_

corpus:
  train: {group: men}
enroll: {draws: 1}  # each training draws its own words
decode: {lm_weight: 16, word_penalty: 0}  # the defaults, which spares decoding dev for every cell

experiment:
  tables:
    - title: Table 1, by enrolment words
      columns:
        - {heading: "1", features: mfcc, enroll_words: 1}
        - {heading: "4", features: mfcc, enroll_words: 4}
        - {heading: "7", features: mfcc, enroll_words: 7}
      published:
        none: [37.63, 37.63, 37.63]
        ls-ml: [7.48, 6.34, 5.42]
        ms-ml: [6.33, 5.47, 4.48]
        ls-sg2: [6.11, 5.57, 5.05]
        ms-sg2: [5.29, 4.81, 4.05]
    - title: Table 2, by enrolment words
      columns:
        - {heading: "7", features: plp, enroll_words: 7}
      published:
        none: [37.47]
        ls-ml: [5.78]
        bs-ml: [4.56]
        bo-ml: [5.33]
